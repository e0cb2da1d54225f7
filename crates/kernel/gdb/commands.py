"""The `sim` commands, and the functions for use in conditions."""

from __future__ import annotations

import re
from decimal import Decimal, InvalidOperation
from itertools import islice
from typing import TYPE_CHECKING

import gdb

if TYPE_CHECKING:
    from bodies import (
        body_of,
        function_name,
        futures_in,
        has_started,
        is_async,
        plain_path,
        variables_of,
        wait_text,
    )
    from simulation import FLAG_READY, TICKS_PER_UNIT, SimProcess, Simulation, time_text
    from stepping import END_OF_RUN, LIBRARY_FUNCTIONS, ProcessStep, process_frames

PROCESSES_SHOWN = 200


class SimPrefix(gdb.Command):
    """Look at a Holdup simulation, and step through its processes."""

    def __init__(self) -> None:
        super().__init__("sim", gdb.COMMAND_USER, gdb.COMPLETE_COMMAND, True)

    def invoke(self, argument: str, from_tty: bool) -> None:
        if argument:
            raise gdb.GdbError(
                f"there is no `sim {argument}`; try time, ps, locals, next or break"
            )
        gdb.execute("help sim")


class SimCommand(gdb.Command):
    def __init__(self, name: str) -> None:
        super().__init__(f"sim {name}", gdb.COMMAND_USER)

    def complete(self, text: str, word: str | None) -> list[str]:
        typed = text.rpartition(" ")[2]
        try:
            names = [it.name() for it in Simulation.chosen().processes()]
        except (gdb.error, gdb.GdbError):
            return []
        # gdb breaks words at the `#`.
        return [
            it[len(typed) - len(word or "") :] for it in names if it.startswith(typed)
        ]


class SimTime(SimCommand):
    """Show the simulated time, the count of events and the running process."""

    def invoke(self, argument: str, from_tty: bool) -> None:
        simulation = Simulation.chosen()
        process = simulation.running_process()
        inside = f", in {process.name()}" if process else ""
        print(
            f"time {time_text(simulation.ticks())}, event {simulation.events()}{inside}"
        )


class SimPs(SimCommand):
    """List the live processes and what they wait for.
    Usage: sim ps [PATTERN]
    PATTERN is the name of a process, a function or an entity, and may hold `*`."""

    def invoke(self, argument: str, from_tty: bool) -> None:
        everyone = Simulation.chosen().processes()
        wanted = (it for it in everyone if not argument or it.matches(argument))
        rows = [
            (it.name(), it.entity_name() or "-", str(it.field("since")), state_text(it))
            for it in islice(wanted, PROCESSES_SHOWN)
        ]
        if not rows:
            print(
                f"no live process fits `{argument}`"
                if argument
                else "no process is alive"
            )
            return
        rows.insert(0, ("process", "entity", "since", "state"))
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        for row in rows:
            print("  ".join(map(str.ljust, row, widths)).rstrip())
        if next(wanted, None):
            print("and more; narrow the list with `sim ps PATTERN`")


def state_text(process: SimProcess) -> str:
    body = body_of(process)
    if body is None:
        return "running"
    if process.flags & FLAG_READY:
        return "ready" if has_started(body) else "not started"
    waits = [wait_text(it) for it in futures_in(body) if not is_async(it)]
    return ", ".join(dict.fromkeys(waits)) or "suspended"


class SimLocals(SimCommand):
    """Show the variables of a process, in each async function that it is inside.
    Usage: sim locals [PROCESS]"""

    def invoke(self, argument: str, from_tty: bool) -> None:
        simulation = Simulation.chosen()
        running = simulation.running_process()
        process = simulation.process_named(argument) if argument else running
        if process is None:
            raise gdb.GdbError("no process is running; name one: sim locals PROCESS")
        print(f"{process.name()}: {state_text(process)}")
        body = body_of(process)
        if body is not None:
            for future in filter(is_async, futures_in(body)):
                show_variables(function_name(future), variables_of(future))
        elif running and running.identity == process.identity:
            for frame in reversed(process_frames()):
                name = re.sub(r"::\{[^}]*\}", "", plain_path(frame.name() or ""))
                show_variables(name, frame_variables(frame))
        else:
            print("it is further up the stack; use `backtrace` and `info locals`")


def frame_variables(frame: gdb.Frame) -> dict[str, gdb.Value]:
    variables: dict[str, gdb.Value] = {}
    block: gdb.Block | None = frame.block()
    while block is not None:
        for symbol in block:
            is_own = not symbol.name.startswith(("__", "_task_context"))
            if is_own and (symbol.is_variable or symbol.is_argument):
                variables.setdefault(symbol.name, symbol.value(frame))
        block = None if block.function else block.superblock
    return variables


def show_variables(function: str, variables: dict[str, gdb.Value]) -> None:
    if re.match(LIBRARY_FUNCTIONS, function):
        return
    print(f"in {function}")
    for name, value in sorted(variables.items()):
        # A `for` loop's hidden iterator says little, and at great length.
        if name == "iter" and str(value.type).startswith(
            ("core::", "alloc::", "std::")
        ):
            continue
        try:
            print(f"  {name} = {value}")
        except gdb.error as error:
            print(f"  {name} = <{error}>")


class SimNext(SimCommand):
    """Go to the next line of this process, over any `.await`.
    Usage: sim next [COUNT]
    Meanwhile other processes run, and pass by the breakpoints in the model."""

    def invoke(self, argument: str, from_tty: bool) -> None:
        if argument and not argument.isdecimal():
            raise gdb.GdbError(f"`{argument}` is not a count; usage: sim next [COUNT]")
        for _ in range(int(argument or 1)):
            step = ProcessStep()
            step.take()
            if gdb.selected_thread() is None or not process_frames():
                break


class SimBreak(SimCommand):
    """Set a breakpoint for some processes, or for a span of simulated time.
    Usage: sim break LOCATION [process PATTERN] [from TIME] [until TIME]
    PATTERN is as for `sim ps`. Both ends of the span are included.
    The LOCATION `end` is the end of the run, where those who are blocked can be seen."""

    def invoke(self, argument: str, from_tty: bool) -> None:
        words = gdb.string_to_argv(argument)
        options = dict(zip(words[1::2], words[2::2], strict=False))
        if len(words) != 1 + 2 * len(options) or options.keys() - {
            "process",
            "from",
            "until",
        }:
            usage = "sim break LOCATION [process PATTERN] [from TIME] [until TIME]"
            raise gdb.GdbError(f"usage: {usage}")
        start, end = (parse_ticks(options.get(it)) for it in ("from", "until"))
        if start is not None and end is not None and start > end:
            raise gdb.GdbError("`from` is later than `until`, so this would never stop")
        place = END_OF_RUN if words[0] == "end" else words[0]
        try:
            gdb.decode_line(place)
        except gdb.error as error:
            raise gdb.GdbError(str(error)) from None
        SimBreakpoint(place, options.get("process"), start, end)


def parse_ticks(text: str | None) -> int | None:
    try:
        return None if text is None else round(Decimal(text) * TICKS_PER_UNIT)
    except (InvalidOperation, ValueError, OverflowError):
        raise gdb.GdbError(
            f"`{text}` is not a time; give a number such as 2.5"
        ) from None


class SimBreakpoint(gdb.Breakpoint):
    def __init__(
        self, place: str, pattern: str | None, start: int | None, end: int | None
    ) -> None:
        super().__init__(place)
        self.pattern, self.start, self.end = pattern, start, end

    def stop(self) -> bool:
        simulation = Simulation.running()
        if simulation is None or not ProcessStep.allows():
            return False
        ticks, process = simulation.ticks(), simulation.running_process()
        return (
            (self.start is None or self.start <= ticks)
            and (self.end is None or ticks <= self.end)
            and (
                self.pattern is None
                or (process is not None and process.matches(self.pattern))
            )
        )


class SimTimeFunction(gdb.Function):
    """The simulated time, as in `break 12 if $sim_time() >= 2.5`."""

    def invoke(self, *arguments: gdb.Value) -> float:
        return Simulation.chosen().ticks() / TICKS_PER_UNIT


class SimAllowsFunction(gdb.Function):
    """Used by `sim next`: whether the process being stepped is the one running."""

    def invoke(self, *arguments: gdb.Value) -> bool:
        return ProcessStep.allows()


SimPrefix()
SimTime("time")
SimPs("ps")
SimLocals("locals")
SimNext("next")
SimBreak("break")
SimTimeFunction("sim_time")
SimAllowsFunction("_sim_allows")
