"""A program's inputs, set by name."""

from collections.abc import Mapping
from typing import Any

import moderngl

Image = moderngl.Texture | moderngl.TextureArray
Uniforms = dict[str, moderngl.Uniform]


def uniforms_of(program: moderngl.Program | moderngl.ComputeShader) -> Uniforms:
    members = {name: program[name] for name in program}
    return {name: it for name, it in members.items() if isinstance(it, moderngl.Uniform)}


def bind_inputs(
    uniforms: Uniforms, inputs: Mapping[str, Any], unit: int = 0, *, trim: bool = False
) -> int:
    """Set uniforms and bind textures. Those that this variant lacks are skipped.

    Textures take the units from `unit` up. Returns the first that is left free. `trim` is for
    arrays whose end goes unread, which a driver may drop.
    """
    for name, value in inputs.items():
        uniform = uniforms.get(name)
        if uniform is None:
            continue
        if isinstance(value, Image):
            value.use(unit)
            uniform.value = unit
            unit += 1
        elif isinstance(value, bytes):
            uniform.write(value[: uniform.array_length * uniform.dimension * 4] if trim else value)
        else:
            uniform.value = value
    return unit
