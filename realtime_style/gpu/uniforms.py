"""A program's inputs, set by name.

A compiler removes the uniforms that a variant does not read, and each driver removes different
ones. So names are checked against the source, and never against the linked program.
"""

import re
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

import moderngl

from realtime_style.core.errors import StyleError
from realtime_style.core.resources import resource_path
from realtime_style.gpu.flat_uniforms import SUFFIX

Image = moderngl.Texture | moderngl.TextureArray
Inputs = Mapping[str, Any]  # uniforms and textures by name

_COMMENT = re.compile(r"//[^\n]*|/\*.*?\*/", re.DOTALL)
_DECLARATION = re.compile(r"\buniform\b([^;]*);")
_DECLARED_NAME = re.compile(r"(\w+)\s*(?:\[[^\]]*\]\s*)?(?:,|$)")


class ShaderError(StyleError):
    """A pass and its shader disagree about a name. It is a fault of ours, not of the user's."""


class Uniforms:
    """The uniforms of one program. `declared` has the names in its source, in every branch."""

    def __init__(
        self, shader: str, program: moderngl.Program | moderngl.ComputeShader, declared: set[str]
    ) -> None:
        self._shader, self._declared = shader, declared
        members = {name.removesuffix(SUFFIX): program[name] for name in program}
        self._active = {
            name: member for name, member in members.items() if isinstance(member, moderngl.Uniform)
        }

    def set(self, shared: Sequence[Inputs], own: Inputs, unit: int = 0) -> int:
        """Set uniforms, and bind textures to the units from `unit` up. Returns the next free one.

        Each name in `own` must be declared by this program. Each of `shared` serves several
        programs, so its names need only be declared by some shader. The last value of a name wins.
        """
        inputs: dict[str, Any] = {}
        for group in shared:
            inputs.update(group)
        unknown = own.keys() - self._declared
        if others := inputs.keys() - self._declared:
            unknown |= others - _declared_anywhere()
        if unknown:
            raise ShaderError(f"{self._shader} has no uniform {', '.join(sorted(unknown))}")
        inputs.update(own)
        for name, value in inputs.items():
            uniform = self._active.get(name)
            if uniform is None:
                continue
            if isinstance(value, Image):
                value.use(unit)
                uniform.value = unit
                unit += 1
            elif isinstance(value, bytes):
                # A driver may drop the end of an array that goes unread.
                uniform.write(value[: uniform.array_length * uniform.dimension * 4])
            else:
                uniform.value = value
        return unit


def declared_uniforms(source: str) -> set[str]:
    declarations = _DECLARATION.findall(_COMMENT.sub("", source))
    return {name for text in declarations for name in _DECLARED_NAME.findall(text)}


@cache
def _declared_anywhere() -> set[str]:
    files = resource_path("shaders").rglob("[!.]*.*")
    return declared_uniforms("\n".join(file.read_text(encoding="utf-8") for file in files))
