//! An axis: its range, and labels that cannot overlap.

use std::ops::Range;

use holdup_support::quote::one_line;
use plotters::coord::ranged1d::Ranged;
use plotters::coord::types::RangedCoordf64;

/// Labels are in a fixed-width font, none of whose narrow characters is wider than this.
const CHARACTER: u32 = 15;
/// Beyond this, a range's own width might overflow.
const LARGEST: f64 = 1e300;

pub(super) struct Axis {
    pub range: Range<f64>,
    pub ticks: Vec<(f64, String)>,
}

/// The room that a label needs. Whatever is not ASCII is taken to be twice as wide.
pub(super) fn width(label: &str) -> u32 {
    label.chars().map(|it| if it.is_ascii() { CHARACTER } else { 2 * CHARACTER }).sum()
}

impl Axis {
    /// An axis that covers `values`, with this share of their range to spare at each end but zero.
    pub fn over(values: impl IntoIterator<Item = f64>, spare: f64) -> Axis {
        let finite = values.into_iter().filter(|it| it.is_finite());
        let ends = finite.map(|it| it.clamp(-LARGEST, LARGEST)).map(|it| (it, it));
        let (low, high) = ends.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or((0.0, 0.0));
        let size = low.abs().max(high.abs());
        let range = if size < 1.0 / LARGEST {
            0.0..1.0
        } else if high - low < size * 1e-10 {
            low - size / 10.0..high + size / 10.0
        } else {
            let pad = |end: f64| if end == 0.0 { 0.0 } else { (high - low) * spare };
            low - pad(low)..high + pad(high)
        };
        // The library's search for round numbers suits ranges near 1.
        let power = libm::floor(libm::log10(range.end - range.start));
        let unit = libm::exp10(power);
        let points = RangedCoordf64::from(range.start / unit..range.end / unit).key_points(6);
        let step = if let [a, b, ..] = points[..] { b - a } else { 1.0 };
        let places = -(power + libm::floor(libm::log10(step) + 0.01));
        let label = |value: f64| match value {
            0.0 => "0".to_owned(),
            _ if (1e-4..1e7).contains(&size) || range == (0.0..1.0) => {
                format!("{value:.*}", places.max(0.0) as usize)
            }
            _ => format!("{:e}", format!("{value:.11e}").parse().unwrap_or(value)),
        };
        let round = |it: f64| if it.abs() < step / 1e6 { 0.0 } else { it * unit };
        let ticks = points.into_iter().map(round).map(|it| (it, label(it))).collect();
        Axis { range, ticks }
    }

    /// Drops the ticks between whole numbers.
    pub fn whole(mut self) -> Axis {
        self.ticks.retain(|(at, _)| (at - at.round()).abs() < 1e-9);
        self.ticks.iter_mut().filter(|it| it.0.abs() < 1e7).for_each(|(at, label)| {
            *label = format!("{}", at.round() + 0.0);
        });
        self
    }

    /// Names at 0, 1, 2 and so on, shortened to share `room`.
    pub fn named(names: &[String], room: u32) -> Axis {
        let each = (room / names.len().max(1) as u32).saturating_sub(CHARACTER).max(6 * CHARACTER);
        let shorten = |name: &String| {
            let mut label = one_line(name);
            if width(&label) > each {
                while width(&label) + width("…") > each {
                    label.pop();
                }
                label.push('…');
            }
            label
        };
        let ticks = names.iter().enumerate().map(|(at, name)| (at as f64, shorten(name)));
        Axis { range: -0.5..names.len() as f64 - 0.5, ticks: ticks.collect() }
    }

    /// The ticks whose labels fit side by side in `room`: all, or every second, or every third.
    pub fn fitting(&self, room: u32) -> impl Iterator<Item = &(f64, String)> {
        let scale = f64::from(room) / (self.range.end - self.range.start);
        let fits = |&stride: &usize| {
            let kept = self.ticks.iter().step_by(stride);
            kept.clone().zip(kept.skip(1)).all(|(a, b)| {
                (b.0 - a.0) * scale >= f64::from((width(&a.1) + width(&b.1)) / 2 + CHARACTER)
            })
        };
        self.ticks.iter().step_by((1..).find(fits).unwrap_or(1))
    }
}
