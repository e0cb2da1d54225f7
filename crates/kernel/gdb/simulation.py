"""The state of a simulation, read from the kernel's memory: its clock, names and processes."""

from __future__ import annotations

import difflib
import re
from collections.abc import Iterator
from decimal import Decimal
from typing import TYPE_CHECKING

import gdb

if TYPE_CHECKING:
    from values import (
        btree_value,
        cell_value,
        members_of,
        option_value,
        pointer_in,
        rc_value,
        text_at,
        text_of,
        vec_item,
        vec_items,
        wide_pointer_in,
    )

# These mirror `Time`, and `NONE` and `Flags` in core/header.rs.
TICKS_PER_UNIT = 10**9
TICKS_FOREVER = 2**63 - 1
NO_INDEX = 2**32 - 1
FLAG_ALIVE, FLAG_READY, FLAG_EXTRAS = 1, 1 << 1, 1 << 5

THREAD_LOCALS: dict[str, gdb.Symbol] = {}


def time_text(ticks: int) -> str:
    if ticks == TICKS_FOREVER:
        return "forever"
    return f"{(Decimal(ticks) / TICKS_PER_UNIT).normalize():f}"


def find_static(name: str) -> gdb.Symbol | None:
    return gdb.lookup_global_symbol(name) or gdb.lookup_static_symbol(name)


def thread_local(path: str, kind: str) -> gdb.Value:
    """The storage behind one of the core's `thread_local!`s.

    The macro declares it both with and without a destructor; `kind` is the type of the one in use.
    """
    symbol = THREAD_LOCALS.get(path)
    if symbol is None or not symbol.is_valid():
        # The standard library's name for the storage changes between releases of Rust.
        names = (
            f"holdup_kernel::core::{path}::{{constant#0}}::{{closure#{closure}}}::{storage}"
            for closure in (0, 1)
            for storage in ("__RUST_STD_INTERNAL_VAL", "VAL")
        )
        symbols = filter(None, map(find_static, names))
        symbol = next(
            (it for it in symbols if str(it.type).partition("<")[0].endswith(kind)),
            None,
        )
        if symbol is None:
            raise gdb.GdbError("the kernel has no debug information; use a debug build")
        THREAD_LOCALS[path] = symbol
    return symbol.value()


def owner_number(owner: gdb.Value) -> int:
    while members := members_of(owner):
        owner = members[0][1]
    return int(owner)


class Simulation:
    """One `Core`."""

    def __init__(self, core: gdb.Value) -> None:
        self.core = core
        self.owner = owner_number(core["owner"])
        self.process_table = core["processes"]

    @staticmethod
    def running() -> Simulation | None:
        pointer = cell_value(thread_local("raw::CURRENT", "Cell"))
        return Simulation(pointer.dereference()) if int(pointer) else None

    @staticmethod
    def alive() -> Iterator[Simulation]:
        """This thread's simulations, running or not."""
        known = cell_value(thread_local("ambient::ALIVE", "Storage")["val"]["value"])
        for weak in vec_items(known):
            counted = pointer_in(weak).dereference()
            if int(cell_value(counted["strong"])):
                yield Simulation(counted["value"])

    @staticmethod
    def chosen() -> Simulation:
        """The one that a command is about: the running one, or else the only one."""
        if gdb.selected_thread() is None:
            raise gdb.GdbError(
                "the program is not running; set a breakpoint and `run` it"
            )
        running = Simulation.running()
        found = [running] if running else list(Simulation.alive())
        if len(found) != 1:
            raise gdb.GdbError(
                "no simulation is running on this thread; stop inside a model or a process"
            )
        return found[0]

    @staticmethod
    def owning(owner: gdb.Value) -> Simulation:
        for simulation in Simulation.alive():
            if simulation.owner == owner_number(owner):
                return simulation
        raise gdb.error("its simulation is gone")

    def ticks(self) -> int:
        return int(cell_value(self.core["now"])["__0"])

    def events(self) -> int:
        return int(cell_value(self.core["events"]))

    def extension(self, path: str) -> gdb.Value:
        """The state that an upper layer of the kernel keeps in the core, by its type."""
        path = f"holdup_kernel::{path}"
        for item in vec_items(self.core["extensions"]["__0"]["__0"]["value"]):
            extension = rc_value(item)
            if text_of(extension["name"]) == path:
                address, _ = wide_pointer_in(extension["value"])
                return address.cast(gdb.lookup_type(path).pointer()).dereference()
        raise gdb.error(f"the simulation has no {path}")

    def entity_name(self, index: int) -> str:
        entities = cell_value(self.extension("model::entity::Entities")["table"])
        start = int(vec_item(entities["name_ends"], index - 1)) if index else 0
        end = int(vec_item(entities["name_ends"], index))
        return text_at(int(pointer_in(entities["names"])) + start, end - start)

    def inbox_name(self, entity: int, label: int) -> str:
        labels = cell_value(self.extension("message::name::InboxNames")["texts"])
        return f"{self.entity_name(entity)}.{text_of(vec_item(labels, label))}"

    def numbered_name(self, function: int, number: int) -> str:
        names = cell_value(self.process_table["functions"])["names"]
        return f"{text_of(vec_item(names, function)['__0'])}#{number}"

    def header(self, slot: int) -> gdb.Value:
        chunks = self.process_table["headers"]["table"]["chunks"]["__0"]["value"]
        chunk, index = divmod(slot, rc_value(vec_item(chunks, 0)).type.range()[1] + 1)
        return rc_value(vec_item(chunks, chunk))[index]

    def running_process(self) -> SimProcess | None:
        index = int(cell_value(self.core["executor"]["running"]))
        return None if index == NO_INDEX else SimProcess(self, index)

    def processes(self) -> Iterator[SimProcess]:
        for index in range(int(cell_value(self.process_table["headers"]["len"]))):
            process = SimProcess(self, index)
            if process.flags & FLAG_ALIVE:
                yield process

    def process_named(self, name: str) -> SimProcess:
        found, names = [], []
        for process in self.processes():
            names.append(process.name())
            if name in (names[-1], process.numbered_name()):
                return process
            if process.matches(name):
                found.append(process)
        if len(found) == 1:
            return found[0]
        if found:
            some = ", ".join(it.name() for it in found[:3])
            raise gdb.GdbError(
                f"`{name}` fits {len(found)} processes; name one, such as {some}"
            )
        close = difflib.get_close_matches(name, names, 1)
        advice = f"did you mean {close[0]}?" if close else "`sim ps` lists them"
        raise gdb.GdbError(f"no live process is called `{name}`; {advice}")


class SimProcess:
    """The process in one slot."""

    def __init__(self, simulation: Simulation, index: int) -> None:
        self.simulation = simulation
        self.index = index
        self.header = simulation.header(index)
        self.flags = int(self.field("flags")["__0"])
        self.key = (int(self.field("function")), int(self.field("number")))
        self.identity = (simulation.owner, self.key)

    def field(self, name: str) -> gdb.Value:
        return cell_value(self.header[name])

    def numbered_name(self) -> str:
        return self.simulation.numbered_name(*self.key)

    def name(self) -> str:
        if self.flags & FLAG_EXTRAS:
            table = cell_value(self.simulation.process_table["extras"])
            extras = btree_value(table, self.index)
            given = (
                None
                if extras is None
                else option_value(cell_value(rc_value(extras)["name"]))
            )
            if given is not None:
                return text_of(given)
        return self.numbered_name()

    def entity_name(self) -> str:
        index = int(self.field("entity"))
        return "" if index == NO_INDEX else self.simulation.entity_name(index)

    def matches(self, pattern: str) -> bool:
        """Whether a pattern with `*`s fits its name, its function or its entity."""
        fits = re.compile(".*".join(map(re.escape, pattern.split("*")))).fullmatch
        numbered = self.numbered_name()
        names = (self.name(), numbered, numbered.rpartition("#")[0], self.entity_name())
        return any(map(fits, names))


def running_process() -> SimProcess | None:
    simulation = Simulation.running()
    return simulation.running_process() if simulation else None
