//! How the diagram draws an entity: its icons, level and rings. The kernel checks them and tells
//! observers, and keeps none.

use std::panic::Location;

use crate::core::{Entity, Happening, ToTime, fail};

/// The drawings are in the view crate's `web/diagram/icons.js`.
const BUILT_IN: &str = "antenna berth box check clock cloud computer conveyor cpu cross database \
    disk factory flag fork gear loader lock machine mail memory mine node person queue router \
    server ship signal sink source stockpile switch tank train truck warning wave wrench";

/// As a `data:` address, an image of this size still fits in a trace's longest text.
const LARGEST_IMAGE: usize = 128 << 10;

impl Entity {
    /// The names of the built-in icons.
    pub fn icons() -> impl Iterator<Item = &'static str> + Clone {
        BUILT_IN.split(' ')
    }

    /// Whether these bytes are an image that [`icon`](Entity::icon) takes.
    pub fn is_icon_image(bytes: &[u8]) -> bool {
        bytes.len() <= LARGEST_IMAGE && media_type(bytes).is_some()
    }

    /// Chooses the entity's icon in the diagram: the name of a built-in one, or the bytes of a PNG,
    /// JPEG, GIF, WebP or SVG image of up to 128 KiB, as from `include_bytes!`.
    ///
    /// ```
    /// # use holdup::prelude::*;
    /// Sim::new(|| {
    ///     Entity::new("lathe").icon("machine").icon_when("broken", "wrench");
    /// })
    /// .run()?;
    /// # Ok::<(), SimError>(())
    /// ```
    #[track_caller]
    pub fn icon(self, icon: impl AsRef<[u8]>) -> Entity {
        self.wear(None, icon.as_ref())
    }

    /// Like [`icon`](Entity::icon), for the times when the entity is in this state.
    #[track_caller]
    pub fn icon_when(self, state: impl AsRef<str>, icon: impl AsRef<[u8]>) -> Entity {
        self.wear(Some(state.as_ref()), icon.as_ref())
    }

    /// Draws the entity as holding `amount` of `capacity`, which may be infinite. From now on the
    /// amount changes by `rate` in each unit of time, until it is empty or full or this is called
    /// again. It makes no event.
    #[track_caller]
    pub fn show_level(&self, amount: f64, capacity: f64, rate: f64) {
        if !(amount.is_finite() && rate.is_finite() && capacity >= 0.0) {
            fail(format_args!(
                "cannot show {self} as holding {amount} of {capacity} at a rate of {rate}: the \
                 amount and rate must be finite, and the capacity 0 or more"
            ));
        }
        let core = self.owner.core("an entity");
        core.announce(|| Happening::Fills { entity: *self, amount, capacity, rate });
    }

    /// Draws a ring round the entity for a time, as for the reach of a signal. The radius is in the
    /// units of positions. It makes no event.
    #[track_caller]
    pub fn ring(&self, radius: impl Into<f64>, duration: impl ToTime) {
        let (core, location) = (self.owner.core("an entity"), Location::caller());
        let radius = radius.into();
        if !(radius.is_finite() && radius >= 0.0) {
            fail(format_args!(
                "the ring of {self} has radius {radius}: give a finite one of 0 or more"
            ));
        }
        let due = core.due(core.delay(duration, location), location);
        core.announce(|| Happening::Rings { entity: *self, radius, due });
    }

    #[track_caller]
    fn wear(self, state: Option<&str>, given: &[u8]) -> Entity {
        let core = self.owner.core("an entity");
        let (icon, image) = if let Some(name) =
            BUILT_IN.split(' ').find(|it| it.as_bytes() == given)
        {
            (name, None)
        } else if let Some(media_type) = media_type(given) {
            (media_type, Some(given))
        } else {
            let start = String::from_utf8_lossy(&given[..given.len().min(24)]);
            fail(format_args!(
                "cannot give {self} the icon {start:?}: give the bytes of a PNG, JPEG, GIF, WebP \
                 or SVG image, or one of {}",
                BUILT_IN.replace(' ', ", ")
            ))
        };
        if given.len() > LARGEST_IMAGE {
            let size = given.len();
            fail(format_args!("the icon of {self} has {size} bytes; the limit is {LARGEST_IMAGE}"));
        }
        core.announce(|| Happening::Wears { entity: self, state, icon, image });
        self
    }
}

fn media_type(bytes: &[u8]) -> Option<&'static str> {
    Some(match bytes {
        [0x89, b'P', b'N', b'G', ..] => "image/png",
        [0xff, 0xd8, 0xff, ..] => "image/jpeg",
        [b'G', b'I', b'F', b'8', ..] => "image/gif",
        [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'E', b'B', b'P', ..] => "image/webp",
        _ if bytes.windows(4).any(|it| it == b"<svg") => "image/svg+xml",
        _ => return None,
    })
}
