"""Looks inside a suspended body, which is a state machine on the heap and has no stack."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

import gdb

if TYPE_CHECKING:
    from simulation import SimProcess
    from values import (
        function_block,
        members_of,
        option_value,
        pointer_in,
        text_of,
        type_name,
        wide_pointer_in,
    )

ASYNC_TYPE = re.compile(r"::\{async_(fn|block|closure)_env#\d+\}$")
WAIT_TYPES = (
    "holdup_kernel::core::hold::Hold",
    "holdup_kernel::core::wait::Wait",
)
DEEPEST_FUTURE = 200


def future_behind(pointer: gdb.Value) -> gdb.Value | None:
    """What a `dyn Body` or a `dyn Future` really is.

    The fourth word of its vtable is its one method, whose first parameter names the type.
    """
    data, vtable = wide_pointer_in(pointer)
    block = function_block(int(vtable.dereference()[3]))
    if block is None or block.function is None or block.function.type is None:
        return None
    pin = block.function.type.fields()[0].type
    return None if pin is None else data.cast(pin.template_argument(0)).dereference()


def body_of(process: SimProcess) -> gdb.Value | None:
    """A process's future, unless it is on the stack."""
    body = option_value(process.field("body"))
    return None if body is None else future_behind(body)


def futures_in(future: gdb.Value, depth: int = 0) -> Iterator[gdb.Value]:
    """The async functions and the waits that a future is suspended in, outermost first."""
    name = type_name(future)
    inner: list[gdb.Value | None] = []
    if name in WAIT_TYPES:
        yield future
    elif is_async(future):
        yield future
        inner = [
            it
            for name, it in members_of(members_of(future)[0][1])
            if name == "__awaitee"
        ]
    elif name == "core::pin::Pin":
        pointer = members_of(future)[0][1]
        is_thin = pointer.type.code == gdb.TYPE_CODE_PTR
        if is_thin or "Future<" in str(pointer.type):
            inner = [pointer.dereference() if is_thin else future_behind(pointer)]
    elif future.type.code == gdb.TYPE_CODE_PTR:
        # Combinators borrow their futures mutably; shared references lead to the model's data.
        inner = [future.dereference()] if name.startswith("&mut ") else []
    else:
        inner = [it for _, it in members_of(future)]
    for each in inner:
        if each is not None and depth < DEEPEST_FUTURE:
            yield from futures_in(each, depth + 1)


def is_async(future: gdb.Value) -> bool:
    return bool(ASYNC_TYPE.search(plain_path(future.type.name or "")))


def plain_path(path: str) -> str:
    """A path without any generic arguments."""
    count = 1
    path = path.replace("->", "")
    while count:
        path, count = re.subn(r"<[^<>]*>", "", path)
    return path


def function_name(future: gdb.Value) -> str:
    return re.sub(r"::\{[^}]*\}", "", plain_path(future.type.name or ""))


def has_started(body: gdb.Value) -> bool:
    return not (
        is_async(body) and type_name(members_of(body)[0][1]).endswith("::Unresumed")
    )


def variables_of(future: gdb.Value) -> dict[str, gdb.Value]:
    """What an async function keeps across its present `.await`."""
    variables: dict[str, gdb.Value] = {}
    # Arguments come last, and are stale if the body has a copy of its own.
    for name, value in members_of(members_of(future)[0][1]):
        if name.startswith("_ref__"):
            variables.setdefault(
                name.removeprefix("_ref__"), pointer_in(value).dereference()
            )
        elif not name.startswith("__"):
            variables.setdefault(name, value)
    return variables


def wait_text(wait: gdb.Value) -> str:
    """What a `Hold` or a `Wait` is for, and the line that made it."""
    location = wait["location"].dereference()
    file = text_of(members_of(location)[0][1]).rpartition("/")[2]
    return f"{wait_subject(wait)} at {file}:{int(location['line'])}"


def wait_subject(wait: gdb.Value) -> str:
    if type_name(wait) == WAIT_TYPES[0]:
        return "hold"
    if type_name(wait["request"]).endswith("::interrupt::Listen"):
        return "interruptible"
    requests = [wait["request"]]
    for request in requests:
        for name, value in members_of(request):
            if name == "inbox":
                return f"receive {value.dereference()}"
            if name == "core":
                core = value.dereference()
                while type_name(core) == "alloc::rc::Rc":
                    core = pointer_in(core).dereference()["value"]
                return f"wait for {text_of(core['name'])}"
            if type_name(value).endswith("::ProcessId"):
                return f"join {value}"
            if type_name(value).startswith("holdup_toolkit::"):
                requests.append(value)
    return "wait"
