//! A plot's frame, and the marks that go on it. The style sheet gives the colours their dark forms.

use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::axis::{Axis, width};

/// Twice the size that it is shown at, since the library draws on whole units.
const SIZE: (u32, u32) = (800, 440);
/// The room across that an axis can count on.
pub(in crate::page) const ACROSS: u32 = 660;
const IN_MEMORY: &str = "drawing to a string cannot fail";

const INK: RGBColor = RGBColor(0x5A, 0x63, 0x6E);
const GRID: RGBColor = RGBColor(0xE3, 0xE6, 0xEA);
/// From Okabe and Ito's palette for the colour-blind. Each has a marker of its own too.
const COLOURS: [RGBColor; 6] = [
    RGBColor(0x00, 0x72, 0xB2),
    RGBColor(0xD5, 0x5E, 0x00),
    RGBColor(0x00, 0x9E, 0x73),
    RGBColor(0xCC, 0x79, 0xA7),
    RGBColor(0xE6, 0x9F, 0x00),
    RGBColor(0x56, 0xB4, 0xE9),
];
/// The most series on one plot.
pub(in crate::page) const MOST_SERIES: usize = COLOURS.len();

pub(in crate::page) type Point = (f64, f64);
type Area<'a> = DrawingArea<SVGBackend<'a>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;

pub(in crate::page) struct Canvas<'a>(Area<'a>);

/// An SVG picture of whatever `draw` puts between two axes.
pub(super) fn plot(x: &Axis, y: &Axis, x_title: &str, draw: impl FnOnce(&Canvas<'_>)) -> String {
    let overhang = |tick: Option<&(f64, String)>| tick.map_or(0, |it| width(&it.1) / 2).min(110);
    let widest = y.ticks.iter().map(|it| width(&it.1)).max().unwrap_or(0);
    let spill = |tick: Option<&(f64, String)>, end: f64| {
        let inset = tick.map_or(0.0, |it| (it.0 - end).abs() / (x.range.end - x.range.start));
        overhang(tick).saturating_sub((inset * f64::from(ACROSS / 2)) as u32)
    };
    let left = (widest + 16).max(spill(x.ticks.first(), x.range.start)).max(46);
    let right = SIZE.0 - spill(x.ticks.last(), x.range.end).max(12);
    let (top, bottom) = (16, SIZE.1 as i32 - 76);
    let mut svg = String::new();
    {
        let root = SVGBackend::with_string(&mut svg, SIZE).into_drawing_area();
        let pixels = (left as i32..right as i32, bottom..top);
        let coordinates = Cartesian2d::new(x.range.clone(), y.range.clone(), pixels);
        let canvas = Canvas(root.apply_coord_spec(coordinates));
        let write = |text: &str, at: (i32, i32), side: HPos| {
            let font = ("monospace", 30).into_font().color(&INK).pos(Pos::new(side, VPos::Center));
            root.draw_text(text, &font, at).expect(IN_MEMORY);
        };
        let rule = |at: f64, ink: RGBColor| {
            canvas.path([(x.range.start, at), (x.range.end, at)], ink.stroke_width(2));
        };
        for (at, label) in &y.ticks {
            rule(*at, GRID);
            let height = canvas.0.map_coordinate(&(x.range.start, *at)).1;
            write(label, (left as i32 - 12, height), HPos::Right);
        }
        for (at, label) in x.fitting(right - left) {
            let across = canvas.0.map_coordinate(&(*at, y.range.start)).0;
            let tick = PathElement::new([(across, bottom), (across, bottom + 8)], INK);
            root.draw(&tick).expect(IN_MEMORY);
            write(label, (across, bottom + 26), HPos::Center);
        }
        let title = Axis::named(&[x_title.into()], ACROSS).ticks.remove(0).1;
        write(&title, ((left + right) as i32 / 2, bottom + 60), HPos::Center);
        canvas.path([(x.range.start, y.range.start), (x.range.end, y.range.start)], INK.into());
        draw(&canvas);
    }
    svg
}

/// A series' marker by itself, for a legend.
pub(in crate::page) fn swatch(series: usize) -> String {
    let mut svg = String::new();
    {
        let root = SVGBackend::with_string(&mut svg, (28, 28)).into_drawing_area();
        let coordinates = Cartesian2d::new(-1.0..1.0, -1.0..1.0, (0..28, 0..28));
        Canvas(root.apply_coord_spec(coordinates)).marker(series, (0.0, 0.0));
    }
    svg
}

impl Canvas<'_> {
    /// The nearest point on the plot. The library overflows on one that is far outside.
    fn inside(&self, (x, y): Point) -> Point {
        let (across, up) = (self.0.get_x_range(), self.0.get_y_range());
        (x.clamp(across.start, across.end), y.clamp(up.start, up.end))
    }

    fn path(&self, points: impl IntoIterator<Item = Point>, style: ShapeStyle) {
        let points: Vec<_> = points.into_iter().map(|it| self.inside(it)).collect();
        self.0.draw(&PathElement::new(points, style)).expect(IN_MEMORY);
    }

    pub fn line(&self, series: usize, points: impl IntoIterator<Item = Point>) {
        self.path(points, COLOURS[series].stroke_width(3));
    }

    /// A line to measure against, such as zero.
    pub fn reference(&self, from: Point, to: Point) {
        self.path([from, to], INK.stroke_width(2));
    }

    pub fn band(&self, outline: impl IntoIterator<Item = Point>) {
        let outline: Vec<_> = outline.into_iter().map(|it| self.inside(it)).collect();
        self.0.draw(&Polygon::new(outline, COLOURS[0].mix(0.25))).expect(IN_MEMORY);
    }

    /// Greys out a stretch that does not count.
    pub fn shade(&self, corners: [Point; 2]) {
        self.0.draw(&Rectangle::new(corners, INK.mix(0.15).filled())).expect(IN_MEMORY);
    }

    pub fn bar(&self, series: usize, corners: [Point; 2]) {
        let corners = corners.map(|it| self.inside(it));
        let [a, b] = corners.map(|it| self.0.map_coordinate(&it));
        // However small beside the others, a bar that is there can be seen.
        let size = ((b.0 - a.0 - 2).max(1), (b.1 - a.1).min(-3));
        let bar = Rectangle::new([(1, 0), (size.0 + 1, size.1)], COLOURS[series].filled());
        self.0.draw(&(EmptyElement::at(corners[0]) + bar)).expect(IN_MEMORY);
    }

    pub fn whisker(&self, series: usize, x: f64, low: f64, high: f64) {
        let style = COLOURS[series].stroke_width(2);
        self.path([(x, low), (x, high)], style);
        for end in [low, high] {
            let cap = EmptyElement::at(self.inside((x, end)))
                + PathElement::new([(-9, 0), (9, 0)], style);
            self.0.draw(&cap).expect(IN_MEMORY);
        }
    }

    pub fn marker(&self, series: usize, at: Point) {
        let (at, style) = (EmptyElement::at(self.inside(at)), COLOURS[series].filled());
        let corners: &[(i32, i32)] = match series {
            0 => return self.0.draw(&(at + Circle::new((0, 0), 7, style))).expect(IN_MEMORY),
            1 => &[(-6, -6), (6, -6), (6, 6), (-6, 6)],
            2 => &[(0, -9), (9, 7), (-9, 7)],
            3 => &[(0, -9), (9, 0), (0, 9), (-9, 0)],
            4 => &[(0, 9), (9, -7), (-9, -7)],
            _ => &[(-8, -8), (8, -8), (-8, 8), (8, 8)],
        };
        self.0.draw(&(at + Polygon::new(corners, style))).expect(IN_MEMORY);
    }
}
