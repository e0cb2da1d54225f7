"""Reads a page or a CSV file from standard input with Python's own parsers, and prints what it holds.

Each line is one element or row, with its fields parted by " | ".
"""

import csv
import sys
from html.parser import HTMLParser
from xml.etree import ElementTree


class Reader(HTMLParser):
    """Prints each tag, each shape's points and each piece of text."""

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        shape = [value for name, value in attrs if name in ("points", "aria-label")]
        print(f"<{tag}>", *shape, sep=" | ")

    def handle_data(self, data: str) -> None:
        if data.strip() and self.lasttag != "style":
            print(self.lasttag, data.strip(), sep=" | ")


if sys.argv[1] == "csv":
    for row in csv.reader(sys.stdin, strict=True):
        print(*row, sep=" | ")
else:
    page = sys.stdin.read()
    # This fails unless every tag is closed, in the pictures too.
    ElementTree.fromstring(page)
    Reader().feed(page)
