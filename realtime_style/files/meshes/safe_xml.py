"""Parsing XML safely: no entities, no fetching, limited depth. Tags lose their prefixes."""

import contextlib
import re
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import IO
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from realtime_style.files.meshes.limits import MAX_DEPTH, MAX_TAG_BYTES, check_limit
from realtime_style.files.text.reading import decode_text

Attributes = dict[str, str]

_ENCODING = re.compile(rb"""\s*<\?xml[^>]{1,99}encoding=["'](?!utf|UTF)([\w-]+)""")
_BLOCK = 1 << 20


def scan(
    source: IO[bytes] | str,
    on_start: Callable[[str, Attributes], object],
    builder: TreeBuilder | None = None,
) -> None:
    """Call `on_start` for each start tag. A `builder` is given the text and the end tags."""
    depth = fed = 0

    def start(tag: str, attributes: Attributes) -> None:
        nonlocal depth
        depth += 1
        if depth > MAX_DEPTH:
            check_limit(depth, MAX_DEPTH, "levels of nodes or more")
        on_start(local_name(tag) if ":" in tag else tag, attributes)

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        if builder:
            builder.end(local_name(tag))

    def refuse(name: str, *_: object) -> None:
        raise ValueError(f"it declares the XML entity {name!r}, and entities are not allowed")

    parser = expat.ParserCreate()  # which reads no DTD unless given a handler to do so
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.EntityDeclHandler = refuse
    if builder:
        parser.buffer_text, parser.CharacterDataHandler = True, builder.data
    try:
        while not isinstance(source, str) and (block := source.read(_BLOCK)):
            parser.Parse(block, False)
            fed += len(block)
            # Expat parses an unfinished tag again with each block, so its length is limited.
            unfinished = fed - parser.CurrentByteIndex
            check_limit(unfinished, MAX_TAG_BYTES, "bytes or more in one XML tag")
        parser.Parse(source if isinstance(source, str) else b"", True)
    except expat.ExpatError as error:
        raise ValueError(f"its XML is damaged or cut short: {error}") from None


def count_tags(source: IO[bytes] | str, tags: tuple[str, ...]) -> Counter[str]:
    """How often each of `tags` starts. Nothing is kept, so this can come before a tree is built."""
    counts: Counter[str] = Counter()

    def on_start(tag: str, _: Attributes) -> None:
        if tag in tags:
            counts[tag] += 1

    scan(source, on_start)
    return counts


def tree(text: str) -> Element:
    builder = TreeBuilder()
    scan(text, builder.start, builder)
    return builder.close()


def local_name(tag: str) -> str:
    return tag.rpartition(":")[2]


def decode(content: bytes, folder: Path) -> str:
    """XML as text. Exporters declare UTF-8 whatever they write, so that one is not trusted."""
    if declared := _ENCODING.match(content):
        with contextlib.suppress(ValueError, LookupError):
            return content.decode(declared[1].decode())
    return decode_text(content, folder)
