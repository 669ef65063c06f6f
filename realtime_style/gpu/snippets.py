"""GLSL for pasting into another program's shader, where it must not collide with any name."""

import re
from collections.abc import Collection

from realtime_style.gpu.shaders import load_source

PREFIX = "rs_"

_WORD = re.compile(r"\b[A-Za-z_]\w*")
# A top-level definition starts at the left margin. Its other lines are indented, or close it.
_DEFINITION = re.compile(r"^\w.*(?:\n(?!\w).*)*", re.MULTILINE)
_NAME = re.compile(r"(\w+)(?:\(|\[| =| \{|;)")


def snippet(file: str, public: Collection[str]) -> str:
    """The functions `public` of a shader file, and what they use, without comments.

    Every other name at the top level gets `PREFIX`, uniforms included.
    """
    text = re.sub(r" *//.*", "", load_source(file, {}).text)
    definitions = [(_NAME.findall(part)[0], part) for part in _DEFINITION.findall(text)]
    used, kept = set(public), []
    for name, part in reversed(definitions):  # GLSL defines each name before its uses.
        if name in used:
            used.update(_WORD.findall(part))
            kept.append(part)
    private = {name for name, _ in definitions} - set(public)
    text = re.sub(r"\n+", "\n", "\n".join(reversed(kept)) + "\n")
    return _WORD.sub(lambda word: PREFIX * (word[0] in private) + word[0], text)
