"""GLSL files compiled into programs, with includes, defines and errors that name the real file."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

import moderngl

from realtime_style.core.errors import DriverError, cause_of
from realtime_style.core.resources import resource_path
from realtime_style.gpu.context import is_llvmpipe
from realtime_style.gpu.flat_uniforms import with_flat_uniforms
from realtime_style.gpu.uniforms import ShaderError, Uniforms, declared_uniforms

_INCLUDE = re.compile(r'#include (?:"(.+)"|(\w+))')
_DIRECTIVE = re.compile(r"\s*#\s*(if|elif|define)\b(.*)")
_NOT_EVALUATED = re.compile(r"//.*|/\*.*?\*/|\bdefined\s*\(?\s*\w+")
_NAME = re.compile(r"\b[A-Za-z_]\w*")
# Mesa, AMD, Intel and Apple print "0:12"; NVIDIA prints "0(12)".
_LOCATION = re.compile(r"\b0(?::(\d+)|\((\d+)\))")


Defines = Mapping[str, int | str]  # A string is the path that `#include NAME` stands for.
Line = tuple[str, str]  # its text, and the "file:line" that it came from


@dataclass(frozen=True)
class ShaderSource:
    """A whole shader, and the "file:line" that each of its lines came from."""

    text: str
    origins: tuple[str, ...]

    def rejection(self, name: str, error: moderngl.Error) -> DriverError:
        """The error for a compiler's log, with its line numbers turned into files and lines."""

        def origin(match: re.Match[str]) -> str:
            number = int(match[1] or match[2])
            return self.origins[number - 1] if 0 < number <= len(self.origins) else match[0]

        return DriverError(f"the driver rejected {name}: {_LOCATION.sub(origin, cause_of(error))}")


def load_source(name: str, defines: Defines) -> ShaderSource:
    """The shader `name` under shaders/, with its includes and `defines`.

    Every name that an `#if` tests must be defined. Mesa would take a missing one for 0, but
    Apple's compiler and GLSL ES reject it.
    """
    lines = expand_includes(name, defines, set())
    numbers = {key: value for key, value in defines.items() if not isinstance(value, str)}
    lines[1:1] = [(f"#define {key} {int(value)}", name) for key, value in numbers.items()]
    _check_conditions(name, lines)
    return ShaderSource(
        "".join(f"{text}\n" for text, _ in lines), tuple(where for _, where in lines)
    )


def compile_program(
    ctx: moderngl.Context, vertex: str, fragment: str, defines: Defines
) -> tuple[moderngl.Program, Uniforms]:
    vertex_source, fragment_source = load_source(vertex, defines), load_source(fragment, defines)
    name = f"{vertex} with {fragment}"
    texts = vertex_source.text, fragment_source.text
    try:
        program = ctx.program(*(with_flat_uniforms(*texts) if is_llvmpipe(ctx) else texts))
    except moderngl.Error as error:
        failed = vertex_source if "vertex_shader" in str(error) else fragment_source
        raise failed.rejection(name, error) from error
    return program, Uniforms(name, program, declared_uniforms("".join(texts)))


def compile_compute(
    ctx: moderngl.Context, name: str, defines: Defines
) -> tuple[moderngl.ComputeShader, Uniforms]:
    source = load_source(name, defines)
    try:
        program = ctx.compute_shader(source.text)
    except moderngl.Error as error:
        raise source.rejection(name, error) from error
    return program, Uniforms(name, program, declared_uniforms(source.text))


def expand_includes(name: str, defines: Defines, seen: set[str]) -> list[Line]:
    """The lines of a file, with each included file that is not in `seen` pasted in once."""
    if name in seen:
        return []
    seen.add(name)
    lines = []
    text = resource_path("shaders", name).read_text(encoding="utf-8")
    for number, line in enumerate(text.splitlines(), 1):
        if include := _INCLUDE.match(line):
            lines += expand_includes(include[1] or str(defines[include[2]]), defines, seen)
        else:
            lines.append((line, f"{name}:{number}"))
    return lines


def _check_conditions(shader: str, lines: list[Line]) -> None:
    """Raise if an `#if` tests an undefined name, even in a branch that this variant skips."""
    defined = {"__VERSION__", "__LINE__", "__FILE__"}
    for text, where in lines:
        if not (directive := _DIRECTIVE.match(text)):
            continue
        names = _NAME.findall(_NOT_EVALUATED.sub("", directive[2]))
        if directive[1] == "define":
            defined.update(names[:1])
        elif missing := [name for name in names if name not in defined]:
            raise ShaderError(f"{where}: tests {missing[0]}, which is not defined for {shader}")
