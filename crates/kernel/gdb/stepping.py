"""Steps along one process, and keeps `step` and `next` out of the executor.

A body leaves the stack at an `.await` and comes back later, perhaps after others have run the same
code. So a step is a breakpoint on every other line of the model's frames, for this process alone.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import ExitStack
from typing import TYPE_CHECKING

import gdb

if TYPE_CHECKING:
    from simulation import Simulation, find_static, running_process, time_text
    from values import function_block

# Moving a future calls `memcpy`, which has source lines where the C library has debug information.
LIBRARY_FUNCTIONS = (
    "^<?(holdup(_(kernel|toolkit|support|stats|trace|debug))?|core|alloc|std)::|^__mem"
)
LIBRARY_FILES = re.compile(r"^/rustc/|^library/|/registry/src/|/rustlib/src/")
# Called when a simulation is dropped, with everything still as the run left it.
END_OF_RUN = "holdup_kernel::driver::finish::tear_down"
PROCESS_ENDS = "holdup_kernel::core::Core::finish"
BODY_RESUME = re.compile(r"holdup_kernel::core::body::\{impl#\d+\}::resume\b")


def is_model_code(function: str | None, symtab: gdb.Symtab | None) -> bool:
    if function is None or symtab is None or not symtab.filename.endswith(".rs"):
        return False
    return not re.match(LIBRARY_FUNCTIONS, function) and not LIBRARY_FILES.search(
        symtab.filename
    )


def is_model_frame(frame: gdb.Frame) -> bool:
    return is_model_code(frame.name(), frame.find_sal().symtab)


def process_frames() -> list[gdb.Frame]:
    """The model's frames in the running process, innermost first."""
    frames = []
    frame: gdb.Frame | None = gdb.newest_frame()
    while frame is not None and not BODY_RESUME.match(frame.name() or ""):
        if is_model_frame(frame):
            frames.append(frame)
        frame = frame.older()
    return frames if frame is not None else []


def line_of(frame: gdb.Frame) -> tuple[str | None, int]:
    here = frame.find_sal()
    return here.symtab.filename if here.symtab else None, here.line


def other_lines(frame: gdb.Frame) -> Iterator[int]:
    """The addresses of the other lines of a frame's function."""
    here, block = frame.find_sal(), function_block(frame.pc())
    if block is None or block.function is None:
        return
    # A resumed body passes through its heading on the way back to its `.await`.
    passed = (0, here.line, block.function.line, gdb.find_pc_line(block.start).line)
    for entry in here.symtab.linetable() or ():
        if block.start <= entry.pc < block.end and entry.line not in passed:
            # The table also has entries that only mark where a run of this file's lines ends.
            there = gdb.find_pc_line(entry.pc)
            if (
                there.line == entry.line
                and there.symtab.filename == here.symtab.filename
            ):
                yield entry.pc


class StepTrap(gdb.Breakpoint):
    """Stops the process being stepped, unless it is deeper than `depth` frames of the model."""

    def __init__(self, place: str, depth: int | None) -> None:
        super().__init__(place, internal=True)
        self.silent = True
        self.depth = depth
        self.sprung = False

    def stop(self) -> bool:
        self.sprung = ProcessStep.allows() and (
            self.depth is None or len(process_frames()) <= self.depth
        )
        return self.sprung


class ProcessStep:
    """A step from where the running process is now to its next line."""

    under_way: ProcessStep | None = None

    def __init__(self) -> None:
        process = Simulation.chosen().running_process()
        if find_static("holdup_kernel::core::DEBUG_BUILD") is None:
            raise gdb.GdbError(
                "a release build cannot be stepped by lines; use a debug build"
            )
        frames = process_frames()
        if process is None or not frames:
            raise gdb.GdbError(
                "no process is running; stop inside one, say with `sim break`"
            )
        self.identity, self.name = process.identity, process.name()
        self.lines = set(map(line_of, frames))
        self.depths: dict[int, int] = {}
        for depth, frame in enumerate(reversed(frames), 1):
            self.depths.update(dict.fromkeys(other_lines(frame), depth))

    @staticmethod
    def allows() -> bool:
        """Whether a breakpoint may stop here: not, during a step, for another process.

        Nor on the line that is being left, which has code for both sides of an `.await`.
        """
        step = ProcessStep.under_way
        if step is None:
            return True
        process = running_process()
        is_own = process is not None and process.identity == step.identity
        return is_own and line_of(gdb.newest_frame()) not in step.lines

    def take(self) -> None:
        with ExitStack() as undo:
            ProcessStep.under_way = self
            undo.callback(setattr, ProcessStep, "under_way", None)
            for point in filter(stops_any_process, gdb.breakpoints()):
                undo.callback(restore_condition, point, point.condition)
                own = f" && ({point.condition})" if point.condition else ""
                point.condition = f"$_sim_allows(){own}"
            end = StepTrap(PROCESS_ENDS, None)
            undo.callback(end.delete)
            over = gdb.Breakpoint(END_OF_RUN, internal=True)
            over.silent = True
            undo.callback(over.delete)
            traps = []
            for address, depth in self.depths.items():
                traps.append(StepTrap(f"*{address:#x}", depth))
                undo.callback(traps[-1].delete)
            stops: list[gdb.StopEvent] = []
            note = stops.append
            gdb.events.stop.connect(note)
            undo.callback(gdb.events.stop.disconnect, note)
            gdb.execute("continue")
            if over.hit_count:
                time = time_text(Simulation.chosen().ticks())
                print(f"[the run is over at time {time}, and {self.name} still waits]")
            elif end.sprung:
                print(
                    f"[{self.name} ended at time {time_text(Simulation.chosen().ticks())}]"
                )
            elif any(trap.sprung for trap in traps):
                print(f"[{self.name} at time {time_text(Simulation.chosen().ticks())}]")
                # gdb shows the line itself if one of the user's breakpoints is there too.
                if not any(it.visible for it in getattr(stops[-1], "breakpoints", ())):
                    show_line()


def stops_any_process(point: gdb.Breakpoint) -> bool:
    """Whether this is a plain breakpoint in the model. One on `rust_panic`, say, is not."""
    return (
        point.type == gdb.BP_BREAKPOINT
        and not hasattr(point, "stop")
        and any(
            is_model_code(it.function, gdb.find_pc_line(it.address).symtab)
            for it in point.locations
        )
    )


def restore_condition(point: gdb.Breakpoint, condition: str | None) -> None:
    if point.is_valid():
        point.condition = condition


class PlainStep:
    """gdb's own `step` or `next`, which the hooks carry on if it stops short of a new line."""

    under_way: PlainStep | None = None

    def __init__(self, command: str) -> None:
        self.command = command
        self.line = line_of(gdb.newest_frame())
        self.fallback = ProcessStep()

    def has_stalled(self) -> bool:
        """gdb stops again on the same line after each piece of inlined code."""
        return was_stepped() and line_of(gdb.newest_frame()) == self.line

    def carry_on(self) -> None:
        repeats = self.has_stalled()
        with gdb.with_parameter("suppress-cli-notifications", True):
            while self.has_stalled():
                gdb.execute(self.command)
        if was_stepped() and not is_model_frame(gdb.newest_frame()):
            self.fallback.take()
        elif repeats and gdb.selected_thread() is not None:
            show_line()


def was_stepped() -> bool:
    """Whether the program stopped at the end of a step, not for a breakpoint or a signal."""
    return "stepped" in gdb.execute("info program", to_string=True)


def show_line() -> None:
    print(gdb.execute("frame", to_string=True).splitlines()[-1])


def before_plain_step(command: str) -> None:
    try:
        is_in_model = is_model_frame(gdb.newest_frame())
        PlainStep.under_way = PlainStep(command) if is_in_model else None
    except (gdb.error, gdb.GdbError):
        PlainStep.under_way = None


def after_stop() -> None:
    try:
        if PlainStep.under_way is not None:
            PlainStep.under_way.carry_on()
    finally:
        PlainStep.under_way = None


def install_stepping() -> None:
    if LIBRARY_FUNCTIONS not in gdb.execute("info skip", to_string=True):
        gdb.execute(f"skip -rfunction {LIBRARY_FUNCTIONS}", to_string=True)
    # `skip` keeps gdb from stepping into a function, but not from returning to one.
    hooks = {it: f"before_plain_step({it!r})" for it in ("step", "next")}
    hooks["stop"] = "after_stop()"
    for command, call in hooks.items():
        try:
            gdb.execute(f"show user hook-{command}", to_string=True)
        except gdb.error:
            gdb.execute(f"define hook-{command}\npython {call}\nend")


install_stepping()
