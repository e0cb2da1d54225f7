//! A level over time, in bounded memory. Thinning never loses a peak or a trough.

/// Up to this many changes are kept exactly.
const MOST_STEPS: usize = 240;
/// Time is cut into between half this many stretches and this many.
const MOST_STRETCHES: usize = 180;

/// What a level did during one stretch of time.
#[derive(Clone, Copy, Debug)]
struct Stretch {
    low: f64,
    high: f64,
    area: f64,
    duration: f64,
}

impl Stretch {
    const EMPTY: Stretch =
        Stretch { low: f64::INFINITY, high: f64::NEG_INFINITY, area: 0.0, duration: 0.0 };

    fn join(self, other: Stretch) -> Stretch {
        Stretch {
            low: self.low.min(other.low),
            high: self.high.max(other.high),
            area: self.area + other.area,
            duration: self.duration + other.duration,
        }
    }
}

/// A stretch, ready to draw.
#[derive(Clone, Copy, Debug)]
pub(in crate::page) struct Band {
    pub from: f64,
    pub to: f64,
    pub low: f64,
    pub mean: f64,
    pub high: f64,
}

#[derive(Clone, Debug)]
pub(in crate::page) struct Course {
    start: f64,
    /// The latest time and value.
    last: (f64, f64),
    /// Every change, until there are too many.
    steps: Option<Vec<(f64, f64)>>,
    /// Of each stretch: a power of two, so that dividing by it is exact.
    width: f64,
    stretches: Vec<Stretch>,
}

impl Course {
    pub fn new(time: f64, value: f64) -> Course {
        let (steps, width) = (Some(Vec::new()), 1.0 / f64::from(1 << 30));
        let mut course =
            Course { start: time, last: (time, value), steps, width, stretches: Vec::new() };
        course.set(time, value);
        course
    }

    pub fn set(&mut self, time: f64, value: f64) {
        while time - self.start >= self.width * MOST_STRETCHES as f64 {
            let join = |pair: &[Stretch]| pair.iter().copied().fold(Stretch::EMPTY, Stretch::join);
            self.stretches = self.stretches.chunks(2).map(join).collect();
            self.width *= 2.0;
        }
        let (since, held) = std::mem::replace(&mut self.last, (time, value));
        let (from, to) = (since - self.start, time - self.start);
        let (first, last) = ((from / self.width) as usize, (to / self.width) as usize);
        self.stretches.resize(last + 1, Stretch::EMPTY);
        for index in first..=last {
            let left = index as f64 * self.width;
            let duration = to.min(left + self.width) - from.max(left);
            if duration > 0.0 {
                self.add(index, held, duration);
            }
        }
        self.add(last, value, 0.0);
        self.steps.take_if(|steps| steps.len() == MOST_STEPS);
        self.steps.iter_mut().for_each(|steps| steps.push((time, value)));
    }

    fn add(&mut self, index: usize, value: f64, duration: f64) {
        let more = Stretch { low: value, high: value, area: value * duration, duration };
        self.stretches[index] = self.stretches[index].join(more);
    }

    /// The course with its last value held until `end`.
    pub fn until(&self, end: f64) -> Course {
        let mut whole = self.clone();
        whole.set(end.max(self.last.0), self.last.1);
        whole
    }

    pub fn steps(&self) -> Option<&[(f64, f64)]> {
        self.steps.as_deref()
    }

    pub fn bands(&self) -> impl Iterator<Item = Band> + Clone {
        self.stretches.iter().enumerate().map(|(index, &Stretch { low, high, area, duration })| {
            let from = self.start + index as f64 * self.width;
            let mean =
                if duration > 0.0 { (area / duration).clamp(low, high) } else { self.last.1 };
            Band { from, to: (from + self.width).min(self.last.0), low, mean, high }
        })
    }

    /// The lowest and highest values.
    pub fn extremes(&self) -> (f64, f64) {
        let all = self.stretches.iter().copied().fold(Stretch::EMPTY, Stretch::join);
        (all.low, all.high)
    }
}
