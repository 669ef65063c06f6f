"""A rewrite that makes fragment shaders faster on llvmpipe, and changes no result.

llvmpipe, in Mesa 22.3, loads each number of a fragment shader's uniforms once for every pixel, in
about 20 instructions for eight pixels. A flat input takes one. So on that driver the vertex shader
reads those uniforms, and hands them on as flat outputs. Other drivers get the source as written.
"""

import re

SUFFIX = "_uniform"  # The uniform behind the flat input `name` is called `name` + this.

# A varying cannot be a bool, and an array would take too many of them.
_UNIFORM = re.compile(r"^uniform (float|u?int|[iu]?vec\d|mat\d(?:x\d)?) (\w+);", re.MULTILINE)
_GLOBAL = re.compile(r"^\w.*? (\w+)(?:;| =|\(|\[)", re.MULTILINE)


def with_flat_uniforms(vertex: str, fragment: str) -> tuple[str, str]:
    """The two shaders, rewritten. Their lines keep their numbers, for the compiler's errors."""
    found = list(dict.fromkeys(_UNIFORM.findall(fragment)))
    names, taken = [name for _, name in found], set(_GLOBAL.findall(vertex))
    # A name that the branches of an #if give different types stays a uniform.
    moved = {name: kind for kind, name in found if names.count(name) == 1 and name not in taken}

    def as_input(match: re.Match[str]) -> str:
        return f"flat in {match[1]} {match[2]};" if match[2] in moved else match[0]

    lines = [
        vertex.replace("void main()", "void placeVertex()"),
        *(
            f"uniform {kind} {name}{SUFFIX}; flat out {kind} {name};"
            for name, kind in moved.items()
        ),
        "void main() {",
        "placeVertex();",
        *(f"{name} = {name}{SUFFIX};" for name in moved),
        "}",
    ]
    return "\n".join(lines), _UNIFORM.sub(as_input, fragment)
