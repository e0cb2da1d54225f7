//! State that the core keeps for upper layers, without knowing what it is: one value of each type.

use std::any::{Any, TypeId, type_name};
use std::rc::Rc;

use super::raw::AppendOnly;

#[derive(Default)]
pub(crate) struct Extensions(AppendOnly<Extension>);

struct Extension {
    id: TypeId,
    #[expect(dead_code, reason = "the gdb scripts read it")]
    name: &'static str,
    value: Box<dyn Any>,
}

impl Extensions {
    #[inline]
    pub fn get<T: 'static>(&self) -> Option<&T> {
        self.0.iter().find(|it| it.id == TypeId::of::<T>())?.value.downcast_ref()
    }

    #[inline]
    pub fn get_or_insert_with<T: 'static>(&self, make: impl FnOnce() -> T) -> &T {
        self.get().unwrap_or_else(|| self.insert(make()))
    }

    #[cold]
    fn insert<T: 'static>(&self, value: T) -> &T {
        let (id, name) = (TypeId::of::<T>(), type_name::<T>());
        self.0.push(Rc::new(Extension { id, name, value: Box::new(value) }));
        self.get().expect("it has just been added")
    }
}
