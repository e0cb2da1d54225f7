"""Fails if a crate has lost a public path. cargo-semver-checks cannot see an item that one crate
exports from another, which is most of what `holdup` has. The arguments are two of rustdoc's JSON files."""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any


def paths(index: dict[str, Any], module: Any, prefix: str) -> Iterator[str]:
    """Every path that users may name, under this module."""
    for member in module["inner"]["module"]["items"]:
        item = index[str(member)]
        if item["visibility"] != "public" or "doc(hidden)" in str(item["attrs"]):
            continue
        use = item["inner"].get("use")
        target = index.get(str(use["id"])) if use else item
        if target and "doc(hidden)" in str(target["attrs"]):
            continue
        name = use["name"] if use else item["name"]
        path = f"{prefix}::{name}::*" if use and use["is_glob"] else f"{prefix}::{name}"
        yield path
        if target and "module" in target["inner"]:
            yield from paths(index, target, path)


def exports(file: str) -> set[str]:
    crate = json.loads(Path(file).read_text(encoding="utf-8"))
    root = crate["index"][str(crate["root"])]
    return set(paths(crate["index"], root, root["name"]))


then, now = exports(sys.argv[1]), exports(sys.argv[2])
for lost in sorted(then - now):
    print(f"error: the release had {lost}")
sys.exit(not then or not then <= now)
