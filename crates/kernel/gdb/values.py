"""Reads Rust's own types from memory, never calling into the program.

gdb runs every script of this folder in one namespace, in no set order. So they import one another
only for the type checker, and use one another's names only inside functions.
"""

from __future__ import annotations

from collections.abc import Iterator

import gdb


def type_name(value: gdb.Value) -> str:
    """The path of a value's type, without its generic arguments."""
    return (value.type.strip_typedefs().name or "").partition("<")[0]


def members_of(value: gdb.Value) -> list[tuple[str, gdb.Value]]:
    """The fields of a struct, or the one live variant of an enum."""
    if value.type.code != gdb.TYPE_CODE_STRUCT:
        return []
    fields = value.type.fields()
    return [(it.name, value[it]) for it in fields if it.name and not it.artificial]


def pointer_in(value: gdb.Value) -> gdb.Value:
    """The thin pointer inside wrappers such as `NonNull`, `Pin` and `Rc`."""
    while value.type.code != gdb.TYPE_CODE_PTR:
        value = members_of(value)[0][1]
    return value


def wide_pointer_in(value: gdb.Value) -> tuple[gdb.Value, gdb.Value]:
    """The address, and the length or vtable, inside a pointer to a slice or a `dyn`."""
    while True:
        members = members_of(value)
        if members[-1][0] in ("length", "vtable"):
            return members[0][1], members[1][1]
        value = members[0][1]


def cell_value(cell: gdb.Value) -> gdb.Value:
    """What a `Cell` or a `RefCell` holds."""
    return cell["value"]["value"]


def rc_value(rc: gdb.Value) -> gdb.Value:
    return pointer_in(rc).dereference()["value"]


def option_value(option: gdb.Value) -> gdb.Value | None:
    name, variant = members_of(option)[0]
    return variant["__0"] if name == "Some" else None


def vec_item(vec: gdb.Value, index: int) -> gdb.Value:
    if not 0 <= index < int(vec["len"]):
        raise gdb.error(f"index {index} is out of range")
    first = pointer_in(vec["buf"]).cast(vec.type.template_argument(0).pointer())
    return (first + index).dereference()


def vec_items(vec: gdb.Value) -> Iterator[gdb.Value]:
    return (vec_item(vec, index) for index in range(int(vec["len"])))


def text_at(address: int, length: int) -> str:
    # A variable that is not yet set may claim any length.
    if not 0 <= length <= 1 << 16:
        raise gdb.error("not a name")
    if length == 0:
        return ""
    memory = gdb.selected_inferior().read_memory(address, length)
    return bytes(memory).decode(errors="replace")


def text_of(value: gdb.Value) -> str:
    """A `String`, `Box<str>`, `Rc<str>` or `&str`."""
    if type_name(value) == "alloc::string::String":
        return text_at(int(pointer_in(value)), int(value["vec"]["len"]))
    address, length = wide_pointer_in(value)
    counts = 16 if type_name(value) == "alloc::rc::Rc" else 0
    return text_at(int(address) + counts, int(length))


def btree_value(tree: gdb.Value, key: int) -> gdb.Value | None:
    """Looks up a key in a `BTreeMap<u32, _>`."""
    root = option_value(tree["root"])
    if root is None:
        return None
    node = pointer_in(root["node"])
    for height in range(int(root["height"]), -1, -1):
        leaf = node.dereference()
        keys = [
            int(leaf["keys"][i]["value"].cast(u32())) for i in range(int(leaf["len"]))
        ]
        if key in keys:
            return leaf["vals"][keys.index(key)]["value"].cast(
                tree.type.template_argument(1)
            )
        if height > 0:
            # An internal node is a leaf followed by its edges.
            edges = (node + 1).cast(node.type.pointer())
            node = (edges + sum(it < key for it in keys)).dereference()
    return None


def u32() -> gdb.Type:
    return gdb.selected_inferior().architecture().integer_type(32, False)


def function_block(address: int) -> gdb.Block | None:
    """The function whose machine code holds an address, whatever is inlined there."""
    block, found = gdb.block_for_pc(address), None
    while block is not None:
        if block.function is not None:
            found = block
        block = block.superblock
    return found
