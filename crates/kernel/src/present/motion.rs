//! Where an entity is. A glide makes no event: its position is worked out when it is asked for.

use std::cell::{Cell, RefCell};
use std::panic::Location;

use super::point::along;
use crate::core::{Core, Entity, Happening, Point, Time, ToTime, fail};

/// Keeps a record well within a trace's longest line.
const MOST_POINTS: usize = 10_000;

#[derive(Default)]
struct Motions {
    /// By entity, and only as long as it needs to be.
    all: RefCell<Vec<Option<Box<Motion>>>>,
    spare_path: Cell<Vec<Point>>,
}

#[derive(Default)]
struct Motion {
    /// Where it stands, or will once any glide is over.
    end: Option<Point>,
    /// Kept after a glide, so that the next needs no allocation.
    glide: Option<Box<Glide>>,
}

#[derive(Default)]
struct Glide {
    path: Vec<Point>,
    start: Time,
    due: Time,
}

impl Motion {
    pub fn at(&self, now: Time) -> Option<Point> {
        let Some(Glide { path, start, due }) = self.under_way(now) else { return self.end };
        let since = |time: Time| (time.ticks() - start.ticks()) as f64;
        Some(along(path, since(now) / since(*due)))
    }

    fn under_way(&self, now: Time) -> Option<&Glide> {
        self.glide.as_deref().filter(|it| now < it.due)
    }

    fn stand(&mut self, point: Option<Point>) {
        self.end = point;
        self.glide.iter_mut().for_each(|it| it.due = Time::ZERO);
    }
}

impl Entity {
    /// Puts the entity at a point of the diagram, at first or at any time later.
    #[track_caller]
    pub fn at(self, x: impl Into<f64>, y: impl Into<f64>) -> Entity {
        self.at_point((x, y))
    }

    /// Like [`at`](Entity::at), in three dimensions.
    #[track_caller]
    pub fn at3(self, x: impl Into<f64>, y: impl Into<f64>, z: impl Into<f64>) -> Entity {
        self.at_point((x, y, z))
    }

    /// Like [`at`](Entity::at), in two dimensions or three.
    #[track_caller]
    pub fn at_point(self, point: impl Into<Point>) -> Entity {
        let (core, point) = (self.owner.core("an entity"), point.into());
        self.check(&[point]);
        self.update_motion(&core, |it| it.stand(Some(point)));
        core.announce(|| Happening::Places { entity: self, x: point.x, y: point.y, z: point.z });
        self
    }

    /// Sets out for a point, to get there after `duration`. This makes no event and does not wait.
    /// It replaces any glide that is under way, and an entity with no position is there at once.
    ///
    /// ```
    /// # use holdup::prelude::*;
    /// Sim::new(|| {
    ///     let van = Entity::new("van").at(0, 0);
    ///     van.spawn(async move {
    ///         van.glide_to((80, 40), 4);
    ///         hold(1).await;
    ///         assert_eq!(van.position(), Some((20, 10).into()));
    ///     });
    /// })
    /// .run()?;
    /// # Ok::<(), SimError>(())
    /// ```
    #[track_caller]
    pub fn glide_to(&self, point: impl Into<Point>, duration: impl ToTime) {
        self.glide_along([point], duration);
    }

    /// Like [`glide_to`](Entity::glide_to), through up to 10,000 points at one steady speed. An
    /// entity with no position starts from the first.
    #[track_caller]
    pub fn glide_along(&self, points: impl IntoIterator<Item: Into<Point>>, duration: impl ToTime) {
        let (core, location) = (self.owner.core("an entity"), Location::caller());
        let (start, due) = (core.now.get(), core.due(core.delay(duration, location), location));
        let from = self.position();
        // The points may come from code that asks where this entity is, so nothing stays borrowed.
        let mut path = core.extension::<Motions>().spare_path.take();
        path.clear();
        path.extend(points.into_iter().take(MOST_POINTS + 1).map(Into::into));
        self.check(&path);
        path.splice(..0, from);
        let Some(&end) = path.last() else { return };
        if path.len() == 1 || due == start {
            self.at_point(end);
        } else {
            core.announce(|| Happening::Glides { entity: *self, path: &path, due });
            path = self.update_motion(&core, |motion| {
                motion.end = Some(end);
                let glide = &mut **motion.glide.get_or_insert_default();
                std::mem::replace(glide, Glide { path, start, due }).path
            });
        }
        core.extension::<Motions>().spare_path.set(path);
    }

    /// Ends any glide, and leaves the entity where it has got to.
    #[track_caller]
    pub fn halt(&self) {
        let now = self.owner.core("an entity").now.get();
        let reached = self.motion(|it| it.under_way(now).and_then(|_| it.at(now)));
        if let Some(point) = reached.flatten() {
            self.at_point(point);
        }
    }

    /// Takes the entity out of the diagram until it is placed again. Entities last as long as
    /// their simulation, so a few can stand in turn for any number of passing things.
    #[track_caller]
    pub fn hide(&self) {
        let core = self.owner.core("an entity");
        self.update_motion(&core, |it| it.stand(None));
        core.announce(|| Happening::Hides { entity: *self });
    }

    /// Has the entity drawn as a line through 2 to 10,000 points, as suits a track or a pipe, and
    /// places it half way along.
    #[track_caller]
    pub fn stretch_along(self, points: impl IntoIterator<Item: Into<Point>>) -> Entity {
        let path: Vec<Point> = points.into_iter().take(MOST_POINTS + 1).map(Into::into).collect();
        self.check(&path);
        if path.len() < 2 {
            fail(format_args!("cannot stretch {self} along fewer than two points"));
        }
        self.at_point(along(&path, 0.5));
        self.owner
            .core("an entity")
            .announce(|| Happening::Stretches { entity: self, path: &path });
        self
    }

    /// Where it is at this time, if it has been placed and is not hidden.
    pub fn position(&self) -> Option<Point> {
        let now = self.owner.visit(|core| core.now.get())?;
        self.motion(|it| it.at(now))?
    }

    fn motion<T>(&self, read: impl FnOnce(&Motion) -> T) -> Option<T> {
        self.owner.visit(|core| {
            core.extension::<Motions>().all.borrow().get(self.index())?.as_deref().map(read)
        })?
    }

    fn update_motion<T>(&self, core: &Core, update: impl FnOnce(&mut Motion) -> T) -> T {
        let all = &mut *core.extension::<Motions>().all.borrow_mut();
        all.resize_with(all.len().max(self.index() + 1), || None);
        update(all[self.index()].get_or_insert_default())
    }

    #[track_caller]
    fn check(&self, path: &[Point]) {
        if path.len() > MOST_POINTS {
            fail(format_args!("the path of {self} is too long: the most is {MOST_POINTS} points"));
        }
        if let Some(bad) = path.iter().flat_map(|it| it.coordinates()).find(|it| !it.is_finite()) {
            fail(format_args!("cannot place {self} at {bad}: a position must be finite"));
        }
    }
}
