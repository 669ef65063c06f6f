"""GLSL files to programs: nested includes, defines, and errors that name the real file."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

import moderngl

from realtime_style.errors import DriverError, cause_of
from realtime_style.resources import resource_path

_INCLUDE = re.compile(r'#include (?:"(.+)"|(\w+))')
# Mesa, AMD, Intel and Apple print "0:12"; NVIDIA prints "0(12)".
_LOCATION = re.compile(r"\b0(?::(\d+)|\((\d+)\))")


Defines = Mapping[str, int | str]  # a text is the path that `#include NAME` stands for


@dataclass(frozen=True)
class Source:
    """A whole shader, and the "file:line" that each of its lines came from."""

    text: str
    origins: tuple[str, ...]

    def locate(self, log: str) -> str:
        """A compiler's log with its line numbers turned into files and lines."""

        def origin(match: re.Match[str]) -> str:
            number = int(match[1] or match[2])
            return self.origins[number - 1] if 0 < number <= len(self.origins) else match[0]

        return _LOCATION.sub(origin, log)


def load_source(name: str, defines: Defines) -> Source:
    """The shader `name` under shaders/, with each included file pasted in once."""
    lines = _expand(name, set(), defines)
    lines[1:1] = [
        (f"#define {k} {int(it)}", name) for k, it in defines.items() if not isinstance(it, str)
    ]
    return Source("".join(f"{text}\n" for text, _ in lines), tuple(where for _, where in lines))


def compile_program(
    ctx: moderngl.Context, vertex: str, fragment: str, defines: Defines
) -> moderngl.Program:
    vertex_source, fragment_source = load_source(vertex, defines), load_source(fragment, defines)
    try:
        return ctx.program(vertex_shader=vertex_source.text, fragment_shader=fragment_source.text)
    except moderngl.Error as error:
        failed = vertex_source if "vertex_shader" in str(error) else fragment_source
        log = failed.locate(cause_of(error))
        raise DriverError(f"the driver rejected {vertex} with {fragment}: {log}") from error


def compile_compute(ctx: moderngl.Context, name: str, defines: Defines) -> moderngl.ComputeShader:
    source = load_source(name, defines)
    try:
        return ctx.compute_shader(source.text)
    except moderngl.Error as error:
        log = source.locate(cause_of(error))
        raise DriverError(f"the driver rejected {name}: {log}") from error


def _expand(name: str, seen: set[str], defines: Defines) -> list[tuple[str, str]]:
    if name in seen:
        return []
    seen.add(name)
    lines = []
    text = resource_path("shaders", name).read_text(encoding="utf-8")
    for number, line in enumerate(text.splitlines(), 1):
        if include := _INCLUDE.match(line):
            lines += _expand(include[1] or str(defines[include[2]]), seen, defines)
        else:
            lines.append((line, f"{name}:{number}"))
    return lines
