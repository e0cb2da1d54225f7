//! Kinds of one's own, and nodes among hand-written bodies.

use super::*;

/// Takes one item at a time, and rejects those with even ids.
struct Inspector;

impl Node for Inspector {
    const KIND: &'static str = "inspector";
    const EXITS: &'static [&'static str] = &["rejected"];

    fn prepare(&mut self, here: &Here) {
        here.set_room(1);
    }

    async fn visit(&self, item: Item, here: &Here) -> Departure {
        hold(2).await;
        match item.id() % 2 {
            0 => here.depart_by("rejected", item).await,
            _ => here.depart(item).await,
        }
    }
}

#[test]
fn a_kind_of_ones_own_has_exits_blocking_and_a_row() {
    let outcome = run(|rig| rig.chain(&[&rig.source([0, 0, 0]), &rig.add("inspector", Inspector)]));
    assert_eq!(outcome.at("out"), [(1, 2.0), (3, 6.0)]);
    assert_eq!([outcome.figure("inspector.rejected"), outcome.figure("network.lost")], [1.0, 1.0]);
}

#[test]
fn a_body_can_take_items_out_and_send_them_back_with_their_ids() {
    let outcome = run(|rig| {
        let clerk = Entity::new("clerk");
        let (tray, back) = (clerk.inbox("tray"), rig.end("back"));
        rig.source([1, 2]).to(&rig.add("outlet", Outlet::new(&tray)));
        let port = clerk.port("out", back.inbox());
        clerk.spawn(async move {
            for _ in 0..2 {
                let item = tray.recv().await;
                hold(10).await;
                port.send(item);
            }
            hold(1).await;
            back.put(Item::new());
        });
    });
    assert_eq!(outcome.at("back"), [(1, 11.0), (2, 21.0), (3, 22.0)]);
    assert_eq!([outcome.figure("network.created"), outcome.figure("network.inside")], [5.0, 0.0]);
}

#[test]
fn a_network_with_cycles_is_freed_with_its_simulation() {
    let token = Rc::new(());
    run_until(10, |rig| {
        let (token, itself) = (token.clone(), rig.network.node("desk"));
        let service = Amount::of(move |_| (Rc::strong_count(&token) + itself.line()) as f64);
        let desk = rig.add("desk", Facility::new().service(service));
        rig.source([0, 0]).to(&desk);
        desk.to(&desk);
    });
    assert_eq!(Rc::strong_count(&token), 1);
}

/// Lets each item straight through, after calling a function in its process.
struct Passing<F>(F);

impl<F: Fn() + 'static> Node for Passing<F> {
    const KIND: &'static str = "passing";

    async fn visit(&self, item: Item, here: &Here) -> Departure {
        self.0();
        here.depart(item).await
    }
}

#[test]
fn a_place_that_was_promised_to_a_killed_item_goes_to_the_next() {
    let outcome = run(|rig| {
        let items = Rc::new(RefCell::new(Vec::new()));
        let noted = items.clone();
        let note = Passing(move || noted.borrow_mut().push(holdup::current()));
        let kill = Passing(move || _ = items.borrow()[1].kill());
        let (source, inspector) = (rig.source([0, 0, 0]), rig.add("inspector", Inspector));
        rig.chain(&[&source, &rig.add("note", note), &inspector, &rig.add("kill", kill)]);
    });
    // At 2 the first item leaves, which wakes the second, and kills that before it has run.
    assert_eq!(outcome.at("out"), [(1, 2.0), (3, 4.0)]);
}
