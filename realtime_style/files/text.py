"""Text files, as editors and exporters save them."""

import codecs
from pathlib import Path


def decode_text(content: bytes, folder: Path | None = None) -> str:
    """`content` without a byte-order mark, and with \\n for every line end.

    `folder` is where the files lie that the text may name.
    """
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif 0 in content[:2]:  # no mark, but every format here starts with an ASCII character
        encoding = "utf-16-le" if content[0] else "utf-16-be"
    else:
        encoding = "utf-8-sig"
    try:
        text = content.decode(encoding)
    except UnicodeError:
        text = content.decode("cp1252", errors="replace")
    return text.replace("\r\n", "\n").replace("\r", "\n")
