//! Playing a chart.

use std::future::poll_fn;
use std::task::Poll;

use holdup_kernel::Entity;
use holdup_kernel::extend::fail_at;

use super::transition::Delivery;
use super::{Chart, State};

/// Immediate transitions never return to the kernel, so its own stall limit cannot see them.
const MOST_IMMEDIATE_IN_A_ROW: u32 = 1_000_000;

/// It gives its name to the process: `chart#0`.
pub(super) async fn chart<D>(Chart { mut data, mut states }: Chart<D>, entity: Entity) -> D {
    let (mut current, mut in_a_row) = (0, 0);
    loop {
        let state = &mut states[current];
        entity.set_state(&state.name);
        state.entry.iter_mut().for_each(|action| action(&mut data));
        if state.transitions.is_empty() {
            return data;
        }
        let (taken, delivery) = state.way_out(&data, entity).await;
        let transition = &mut state.transitions[taken];
        in_a_row = if transition.trigger.is_none() { in_a_row + 1 } else { 0 };
        if in_a_row > MOST_IMMEDIATE_IN_A_ROW {
            let message = format!(
                "the chart of {entity} took {MOST_IMMEDIATE_IN_A_ROW} immediate transitions in a \
                 row, and is in `{}`; give the loop a guard or a delay",
                state.name
            );
            fail_at(transition.location, message);
        }
        state.exit.iter_mut().for_each(|action| action(&mut data));
        if let Some(deliver) = delivery {
            deliver(&mut data);
        }
        transition.actions.iter_mut().for_each(|action| action(&mut data));
        current = transition.to;
    }
}

impl<D> State<D> {
    /// Waits for a transition. Of those ready together, the first that was added wins.
    async fn way_out(&self, data: &D, entity: Entity) -> (usize, Delivery<D>) {
        let mut triggers = Vec::new();
        for (index, open) in self.transitions.iter().enumerate().filter(|it| it.1.is_open(data)) {
            match &open.trigger {
                None => return (index, None),
                Some(trigger) => triggers.push((index, trigger)),
            }
        }
        if triggers.is_empty() {
            let message = format!(
                "the chart of {entity} can never leave `{}`: a guard closes every transition, and \
                 guards are tested only on entry",
                self.name
            );
            fail_at(self.transitions[0].location, message);
        }
        let mut waits: Vec<_> = triggers.iter().map(|(index, it)| (*index, it(data))).collect();
        poll_fn(|context| {
            let mut polls = waits
                .iter_mut()
                .map(|(index, it)| it.as_mut().poll(context).map(|it| (*index, it)));
            polls.find(Poll::is_ready).unwrap_or(Poll::Pending)
        })
        .await
    }
}
