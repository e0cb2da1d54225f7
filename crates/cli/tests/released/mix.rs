//! A model whose processes do whatever their streams draw. Times are small whole numbers, so that
//! ties are common. Any edit to it changes every recording.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use holdup::Signal;
use holdup::prelude::*;

struct World {
    entities: Vec<Entity>,
    inboxes: Vec<Inbox<usize>>,
    ports: Vec<Port<usize>>,
    news: Broadcast<usize>,
    resources: [Resource; 4],
    store: Store<usize>,
    queue: Queue<usize>,
    tank: Container,
    mutex: Mutex<usize>,
    condition: Condition<usize>,
    semaphore: Semaphore,
    barrier: Barrier,
    meeting: Rendezvous<usize>,
    event: Event<usize>,
    signal: Signal<usize>,
    watched: Watched<usize>,
    proxy: Proxy<usize>,
    tally: Tally,
    level: Level,
    counter: Counter,
    processes: RefCell<Vec<ProcessId>>,
    ticks: Cell<usize>,
}

pub fn model() {
    let entities: Vec<_> = (0..3).map(|it| Entity::new(format!("node-{it}")).at(it, 0)).collect();
    let inboxes: Vec<_> = entities.iter().map(|it| it.inbox("in")).collect();
    let ports = (0..3).map(|it| entities[it].port("out", &inboxes[(it + 1) % 3]).delay(it));
    let (news, mutex) = (Broadcast::new("news"), Mutex::new("mutex", 0));
    inboxes.iter().for_each(|inbox| news.subscribe(inbox));
    let world = Rc::new(World {
        ports: ports.collect(),
        resources: [
            Resource::new("single", 1),
            Resource::new("triple", 3).line_limit(2),
            Resource::new("stack", 2).lifo(),
            Resource::new("urgent", 2).preemptive(),
        ],
        store: Store::new("store").capacity(2),
        queue: Queue::new("queue").capacity(3),
        tank: Container::new("tank").capacity(6).initial(3),
        condition: mutex.condition("condition"),
        semaphore: Semaphore::new("semaphore", 1),
        barrier: Barrier::new("barrier", 2),
        meeting: Rendezvous::new("meeting"),
        event: Event::new("event"),
        signal: Signal::new("signal"),
        watched: Watched::new("watched", 0),
        proxy: Proxy::new(entities[0], 0),
        tally: Tally::new("tally"),
        level: Level::new("level"),
        counter: Counter::new("counter"),
        processes: RefCell::default(),
        ticks: Cell::new(0),
        entities,
        inboxes,
        news,
        mutex,
    });
    // Each mix favours a few operations, so that they meet one another often.
    let plan = Stream::new("plan");
    let favourites: Rc<[usize]> = (0..6).map(|_| plan.index(OPERATIONS)).collect();
    for number in 0..3 + plan.index(8) {
        let dice = Stream::new(format!("worker-{number}"));
        let body = worker(world.clone(), dice, favourites.clone());
        let process = world.entities[number % 3].spawn(body);
        world.processes.borrow_mut().push(process.id());
    }
}

async fn worker(world: Rc<World>, dice: Stream, favourites: Rc<[usize]>) {
    for _ in 0..10 + dice.index(30) {
        let which = match dice.chance(0.6) {
            true => favourites[dice.index(favourites.len())],
            false => dice.index(OPERATIONS),
        };
        let step = operation(&world, &dice, which);
        match dice.index(12) {
            0 => step.await,
            1 => _ = interruptible(step).await,
            2 | 3 => race! {
                _ = step => {},
                _ = operation(&world, &dice, dice.index(OPERATIONS)) => {},
                _ = hold(6) => {},
            },
            _ => _ = timeout(dice.index(6), interruptible(step)).await,
        }
        world.ticks.set(world.ticks.get() + 1);
    }
}

const OPERATIONS: usize = 44;

async fn operation(world: &Rc<World>, dice: &Stream, which: usize) {
    let (n, delay, priority) = (dice.index(3), dice.index(4), dice.index(3) as i32 - 1);
    let (value, resource) = (dice.index(100), &world.resources[dice.index(4)]);
    let (entity, inbox, port) = (world.entities[n], &world.inboxes[n], &world.ports[n]);
    let other = world.processes.borrow()[value % world.processes.borrow().len()];
    let action = {
        let world = world.clone();
        move || world.counter.increment()
    };
    match which {
        0 => hold(delay).priority(priority).await,
        1 => hold(delay).lifo().await,
        2 => hold(dice.exponential(1)).await,
        3 => yield_last().await,
        4 => _ = port.send_after(delay, value),
        5 => {
            let sent = inbox.address().send_after(delay, value);
            hold(n).await;
            sent.cancel();
        }
        6 => _ = world.news.send_after(delay, value),
        7 => world.tally.record(inbox.recv().await),
        8 => world.tally.record(inbox.select(|it| it % 3 == n).await),
        9 => world.tally.record(inbox.wait_for(|it| it % 2 == 0).await),
        10 => inbox.put_back(inbox.wait().await),
        11 => port.set_up(value > 30),
        12 => _ = schedule(delay, action).priority(priority),
        13 => {
            let timer = schedule(delay, action).lifo();
            hold(n).await;
            timer.cancel();
        }
        14 => world.tally.record(spawn(child(delay, value)).await),
        15 => _ = spawn_now(child(delay, value)).named(format!("child-{value}")),
        16 => _ = other.interrupt(),
        17 if value < 15 => _ = other.kill(),
        17 => other.ended().await,
        18 => {
            let target = world.ticks.get() + delay;
            wait_until(|| world.ticks.get() >= target).await;
        }
        19 => entity.set_state(["idle", "busy", "down", "off"][delay]),
        20 => (entity.show("value", value), trace!("drew {value}")).0,
        21 => {
            let _permit = resource.acquire().priority(priority).or_turned_away().await;
            hold(delay).await;
            let _second = world.resources[n].acquire().or_turned_away().await;
            hold(1).await;
        }
        22 => {
            let permit = world.resources[3].acquire().priority(priority).await;
            _ = permit.during(hold(delay + 1)).await;
        }
        23 => {
            let _permit = world.resources[1].acquire_many(n + 1).or_turned_away().await;
            hold(delay).await;
        }
        24 => {
            let _permits = acquire_all([&world.resources[n], &world.resources[n + 1]]).await;
            hold(delay).await;
        }
        25 => world.resources[2].set_capacity(n),
        26 => {
            let _permit = resource.try_acquire();
            hold(delay).await;
        }
        27 => world.store.put(value).priority(priority).await,
        28 if n == 0 => world.tally.record(world.store.get_where(|it| it % 2 == 0).await),
        28 => world.tally.record(world.store.get().await),
        29 if n == 0 => world.level.set(world.queue.pop().unwrap_or(0)),
        29 => _ = world.queue.push_with_priority(value, priority),
        30 => world.tank.fill(delay as f64).await,
        31 => world.tank.drain(delay as f64).await,
        32 => {
            let mut guard = world.mutex.lock().await;
            hold(delay).await;
            *guard += 1;
            world.condition.notify_one();
        }
        33 => drop(world.condition.wait(world.mutex.lock().await).await),
        34 if n == 0 => world.semaphore.signal(),
        34 => world.semaphore.wait().await,
        35 => {
            let _permit = world.semaphore.acquire().await;
            hold(delay).await;
        }
        36 => world.level.add(world.barrier.wait().await),
        37 if value < 50 => world.meeting.send(value).await,
        37 => world.tally.record(world.meeting.recv().await),
        38 if value < 20 => _ = world.event.try_fire(value),
        38 => world.tally.record(world.event.wait().await),
        39 if value < 50 => _ = world.signal.fire(value),
        39 => world.tally.record(world.signal.wait().await),
        40 if value < 50 => world.watched.set(value),
        40 => world.watched.until(|it| it % 3 == n).await,
        41 => {
            let method = async move |total: &mut usize| {
                hold(n).await;
                *total += value;
                *total
            };
            world.tally.record(world.proxy.after(delay).call(method).await);
        }
        42 => _ = world.proxy.send(async move |total| *total += value),
        _ => {
            let mut ticker = every(delay + 1);
            ticker.tick().await;
            ticker.tick().await;
        }
    }
}

async fn child(delay: usize, value: usize) -> usize {
    hold(delay).await;
    value
}
