"""Prints times as decimals, and handles by the names that the log gives them."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import gdb

if TYPE_CHECKING:
    from simulation import SimProcess, Simulation, time_text
    from values import cell_value, members_of, rc_value, text_of, type_name, vec_item


def show_entity(entity: gdb.Value) -> str:
    return Simulation.owning(entity["owner"]).entity_name(int(entity["index"]))


def show_process(process: gdb.Value) -> str:
    simulation = Simulation.owning(process["owner"])
    key = (int(process["function"]), int(process["number"]))
    occupant = SimProcess(simulation, int(process["slot"]))
    return occupant.name() if occupant.key == key else simulation.numbered_name(*key)


def show_inbox(handle: gdb.Value, index: str) -> str:
    source = rc_value(handle["source"])
    mailbox = vec_item(cell_value(source["store"])["inboxes"], int(handle[index]))
    simulation = Simulation.owning(source["owner"])
    name = simulation.inbox_name(int(mailbox["entity"]), int(mailbox["name"]))
    deferred = int(mailbox["deferred_count"])
    return f"{name} ({deferred} deferred)" if deferred and index == "index" else name


def show_port(port: gdb.Value) -> str:
    link = rc_value(port["link"])
    down = "" if cell_value(link["up"]) else ", down"
    route = f"{link['from']}.{text_of(link['name'])} -> {port['to']}"
    return f"{route} (delay {cell_value(link['delay'])}{down})"


def show_named(handle: gdb.Value) -> str:
    """A handle that holds an `Rc` of something with a name."""
    shared = next(
        it for _, it in members_of(handle) if type_name(it) == "alloc::rc::Rc"
    )
    return (
        f'{type_name(handle).rpartition("::")[2]} "{text_of(rc_value(shared)["name"])}"'
    )


def show_resource(resource: gdb.Value) -> str:
    units = cell_value(rc_value(resource["__0"])["state"])["stock"]
    return f"{show_named(resource)} ({int(units['busy'])} of {int(units['capacity'])} busy)"


NAMED_HANDLES = (
    "Barrier BatchMeans Broadcast Condition Container Counter Event Histogram Level Mutex Permit "
    "Proxy Queue Rendezvous Semaphore SemaphorePermit Signal Store Tally Watched"
)

SHOWN_TYPES: dict[tuple[str, str], Callable[[gdb.Value], str]] = {
    ("holdup_kernel", "Time"): lambda it: time_text(int(it["__0"])),
    ("holdup_kernel", "Entity"): show_entity,
    ("holdup_kernel", "ProcessId"): show_process,
    ("holdup_kernel", "Process"): lambda it: show_process(it["id"]),
    ("holdup_kernel", "Inbox"): lambda it: show_inbox(it, "index"),
    ("holdup_kernel", "Address"): lambda it: show_inbox(it, "inbox"),
    ("holdup_kernel", "Port"): show_port,
    ("holdup_kernel", "Stream"): show_named,
    ("holdup_toolkit", "Resource"): show_resource,
    **{("holdup_toolkit", name): show_named for name in NAMED_HANDLES.split()},
}


class HandlePrinter:
    def __init__(self, text: str) -> None:
        self.text = text

    def to_string(self) -> str:
        return self.text


def holdup_printer(value: gdb.Value) -> HandlePrinter | None:
    path = type_name(value).split("::")
    show = SHOWN_TYPES.get((path[0], path[-1]))
    if show is None or value.type.code != gdb.TYPE_CODE_STRUCT:
        return None
    try:
        return HandlePrinter(show(value))
    except (gdb.error, gdb.GdbError, OverflowError):
        # It is not yet set, has been moved, or has outlived its simulation.
        return HandlePrinter(f"<{path[-1]}, not live>")


(gdb.current_objfile() or gdb.current_progspace() or gdb).pretty_printers.insert(
    0, holdup_printer
)
