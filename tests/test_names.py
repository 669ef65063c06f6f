"""Rules for names that no linter checks."""

import ast
from collections import Counter
from pathlib import Path

import realtime_style

MODULES = {
    path: ast.parse(path.read_text(encoding="utf-8"))
    for path in Path(realtime_style.__file__).parent.rglob("*.py")
}


def test_no_two_classes_have_one_name():
    counts = Counter(
        node.name.lstrip("_")
        for module in MODULES.values()
        for node in ast.walk(module)
        if isinstance(node, ast.ClassDef)
    )
    assert counts["Renderer"] == 1
    assert [name for name, count in counts.items() if count > 1] == []


def test_no_variable_is_called_it():
    found = [
        f"{path.name}:{node.lineno}"
        for path, module in MODULES.items()
        for node in ast.walk(module)
        if "it" in (getattr(node, "id", None), getattr(node, "arg", None))
    ]
    assert found == []
