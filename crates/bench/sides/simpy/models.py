"""The workloads in SimPy: `models.py WORKLOAD SIZE` prints the answer."""

import argparse
import random
from collections.abc import Callable

import simpy
from simpy.events import Event, ProcessGenerator

# These repeat workloads/src/constants.rs.
HOLD_PROCESSES = 100
PING_LINK_DELAY = 0.5
PING_SERVICE_TIME = 1.234
PING_PAUSE = 10.0
MM1_ARRIVAL_RATE = 0.9
MM1_SERVICE_RATE = 1.0
PHOLD_LOOKAHEAD = 0.1
PHOLD_DELAY_RATE = 1.0
PHOLD_FEW_ENTITIES = 1_000
PHOLD_MESSAGES_EACH = 5
CROWD_HOLDS_EACH = 5
CROWD_HOLD_RATE = 1.0
RENEGE_SERVERS = 10
RENEGE_ARRIVAL_RATE = 12.0
RENEGE_SERVICE_RATE = 1.0
RENEGE_PATIENCE = 1.0
SIZE_STEP = 100


def hold(holds: int) -> float:
    """Return the count of holds by a hundred processes."""
    env = simpy.Environment()
    count = 0

    def ticker(period: float) -> ProcessGenerator:
        nonlocal count
        for _ in range(holds // HOLD_PROCESSES):
            yield env.timeout(period)
            count += 1

    for process in range(HOLD_PROCESSES):
        env.process(ticker(1 + process / HOLD_PROCESSES))
    env.run()
    return count


def ping_pong(rounds: int) -> float:
    """Return the end time of a sender and a receiver that take turns."""
    env = simpy.Environment()
    requests, replies = simpy.Store(env), simpy.Store(env)

    def sender() -> ProcessGenerator:
        for request in range(rounds):
            # A store has no delay, and the sender would be idle meanwhile anyway.
            yield env.timeout(PING_LINK_DELAY)
            requests.put(request)
            yield replies.get()
            yield env.timeout(PING_PAUSE)

    def receiver() -> ProcessGenerator:
        for _ in range(rounds):
            request = yield requests.get()
            yield env.timeout(PING_SERVICE_TIME)
            replies.put(request)

    env.process(sender())
    env.process(receiver())
    env.run()
    return env.now


def mm1(customers: int) -> float:
    """Return the mean time in system, with a process for each customer."""
    env = simpy.Environment()
    server = simpy.Resource(env, capacity=1)
    total = 0.0

    def customer() -> ProcessGenerator:
        nonlocal total
        arrived = env.now
        with server.request() as request:
            yield request
            yield env.timeout(random.expovariate(MM1_SERVICE_RATE))
        total += env.now - arrived

    def source() -> ProcessGenerator:
        for _ in range(customers):
            yield env.timeout(random.expovariate(MM1_ARRIVAL_RATE))
            env.process(customer())

    env.process(source())
    env.run()
    return total / customers


def mm1_queue(customers: int) -> float:
    """Return the mean time in system, with a source, a queue and a server."""
    env = simpy.Environment()
    queue = simpy.Store(env)
    total = 0.0

    def source() -> ProcessGenerator:
        for _ in range(customers):
            yield env.timeout(random.expovariate(MM1_ARRIVAL_RATE))
            queue.put(env.now)

    def server() -> ProcessGenerator:
        nonlocal total
        for _ in range(customers):
            arrived = yield queue.get()
            yield env.timeout(random.expovariate(MM1_SERVICE_RATE))
            total += env.now - arrived

    env.process(source())
    env.process(server())
    env.run()
    return total / customers


def phold(entities: int, messages: int) -> tuple[float, int]:
    """Return the end time and the count of messages passed on at random."""
    env = simpy.Environment()
    inboxes = [simpy.Store(env) for _ in range(entities)]
    finished = env.event()
    received = 0

    def send(to: simpy.Store) -> None:
        def deliver(_: Event) -> None:
            to.put(None)

        # A callback on a timeout is cheaper than a process for each message.
        delay = PHOLD_LOOKAHEAD + random.expovariate(PHOLD_DELAY_RATE)
        env.timeout(delay).callbacks.append(deliver)

    def relay(inbox: simpy.Store) -> ProcessGenerator:
        nonlocal received
        while True:
            yield inbox.get()
            received += 1
            if received == messages:
                finished.succeed()
            send(random.choice(inboxes))

    for inbox in inboxes:
        send(inbox)
        env.process(relay(inbox))
    env.run(until=finished)
    return env.now, received


def crowd(holds: int) -> float:
    """Return the count of holds by very many short-lived processes."""
    env = simpy.Environment()
    count = 0

    def member() -> ProcessGenerator:
        nonlocal count
        for _ in range(CROWD_HOLDS_EACH):
            yield env.timeout(random.expovariate(CROWD_HOLD_RATE))
            count += 1

    for _ in range(holds // CROWD_HOLDS_EACH):
        env.process(member())
    env.run()
    return count


def renege(customers: int) -> float:
    """Return the share of customers whose patience runs out."""
    env = simpy.Environment()
    servers = simpy.Resource(env, capacity=RENEGE_SERVERS)
    left = 0

    def customer() -> ProcessGenerator:
        nonlocal left
        with servers.request() as request:
            if not request.triggered:
                yield request | env.timeout(RENEGE_PATIENCE)
            if request.triggered:
                yield env.timeout(random.expovariate(RENEGE_SERVICE_RATE))
            else:
                left += 1

    def source() -> ProcessGenerator:
        for _ in range(customers):
            yield env.timeout(random.expovariate(RENEGE_ARRIVAL_RATE))
            env.process(customer())

    env.process(source())
    env.run()
    return left / customers


WORKLOADS: dict[str, Callable[[int], float]] = {
    "hold": hold,
    "ping_pong": ping_pong,
    "mm1": mm1,
    "mm1_queue": mm1_queue,
    "phold_1k": lambda size: phold(PHOLD_FEW_ENTITIES, size)[0],
    "phold_1m": lambda size: phold(size // PHOLD_MESSAGES_EACH, size)[1],
    "crowd": crowd,
    "renege": renege,
}


def main() -> None:
    """Run the workload that the command line names."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("workload", choices=WORKLOADS)
    parser.add_argument("size", type=int)
    arguments = parser.parse_args()
    if arguments.size <= 0 or arguments.size % SIZE_STEP:
        parser.error(f"the size must be a positive multiple of {SIZE_STEP}")
    random.seed(1)
    print(WORKLOADS[arguments.workload](arguments.size))


if __name__ == "__main__":
    main()
