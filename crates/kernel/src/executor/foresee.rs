//! With very many events pending, nearly all the time goes on cache misses. So when the queue
//! names a batch of events that are about to happen, everything that they will touch is fetched
//! together, a link of the chain at a time.

use super::raw::prefetch;
use super::{Core, TIMER};

impl Core {
    #[inline(never)]
    pub(super) fn foresee(&mut self) {
        let upcoming = self.queue.upcoming();
        let slots = &mut self.foreseen;
        slots.clear();
        slots.extend(upcoming.iter().filter(|it| it.source() == TIMER).map(|it| it.key()));
        if slots.len() < upcoming.len() {
            self.sources.iter().for_each(|source| source.foresee(upcoming, slots));
        }
        upcoming.clear();
        let slots = slots.iter().filter_map(|&index| self.slots.get(index));
        slots.clone().for_each(prefetch);
        slots.filter_map(|slot| slot.body.as_deref()).for_each(prefetch);
    }
}
