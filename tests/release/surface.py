"""Describes the public surface, and finds what a later one has lost.

A surface maps each public thing, such as `realtime_style.Camera.orbit(yaw)` or
`realtime-style render --yaw`, to its facts. A later surface may add things, facts, and items to
the facts in `GROWING`. It may not drop or change any, or add an argument that is required.

To pin a later release, run this file, and then `pictures.py`, with that release's source:

    PYTHONPATH=RELEASE_FOLDER python tests/release/surface.py COMMIT

It writes `tests/release/COMMIT/surface.json`, which the tests find by themselves. First add each
new class whose `__init__` sets public attributes to `instances`. Never edit a stored surface.
"""

import dataclasses
import importlib
import inspect
import json
import sys
import typing
from pathlib import Path
from unittest import mock

import numpy as np
from cyclopts import App

import realtime_style as rs
from realtime_style import cli

HERE = Path(__file__).parent
MODULES = ("realtime_style", "realtime_style.testing", "realtime_style.viewer")
GROWING = ("bases", "choices", "names", "negatives", "accepts", "protocols")

# Users get these from other calls. The manual does not give their constructors.
NOT_CONSTRUCTED = ("Camera", "Frame", "GuidedStyle", "PortraitStyle", "Scene", "Style")

PROTOCOLS = ("bool", "call", "contains", "enter", "eq", "exit", "getitem", "iter", "len")


def describe():
    """The surface of the package that is imported."""
    modules = [importlib.import_module(name) for name in MODULES]
    public = {
        f"{module.__name__}.{name}": getattr(module, name)
        for module in modules
        for name in module.__all__
    }
    with rs.Renderer((8, 8)) as renderer:
        surface = describe_names(public, instances(renderer))
    surface |= describe_energy()
    surface |= describe_callable("realtime_style.cli.main", cli.main)
    return surface | describe_app(find_app())


def find_app():
    """The cyclopts app that `main` parses with, whichever module holds it."""
    parsed = (lambda: None), inspect.signature(lambda: None).bind(), {}
    with mock.patch.object(App, "parse_args", autospec=True, return_value=parsed) as parse_args:
        cli.main(["--version"])
    return parse_args.call_args.args[0]


def instances(renderer):
    """An object of each class whose attributes cannot all be seen on the class."""
    scene, picture = rs.load_scene("teapot"), np.linspace(0, 1, 256).reshape(16, 16)
    camera, style = rs.Camera.orbit(scene), rs.load_style("pixel")
    inputs = HERE / "inputs"
    return [
        renderer,
        scene,
        camera,
        renderer.render(scene, camera, style, rs.BlitSettings(method="matcap")),
        rs.load_guided_style(picture, [picture]),
        rs.load_portrait_style(inputs / "painted_face.png", inputs / "painted_face.csv"),
    ]


def describe_energy():
    """The entries of `PatchResult.energies` are public, but the name of their class is not."""
    entry = typing.get_args(typing.get_type_hints(rs.PatchResult)["energies"])[0]
    return describe_class("realtime_style.PatchResult.energies[]", entry, {}, constructed=False)


def describe_names(public, objects=()):
    classes = {value: name for name, value in public.items() if inspect.isclass(value)}
    surface = {}
    for name, value in public.items():
        if inspect.isclass(value):
            instance = next((item for item in objects if isinstance(item, value)), None)
            constructed = name.rpartition(".")[2] not in NOT_CONSTRUCTED
            surface |= describe_class(name, value, classes, instance, constructed=constructed)
        elif callable(value):
            surface |= describe_callable(name, value)
        else:
            surface[name] = {"value": plain(value)}
    return surface


def describe_class(name, cls, public_classes, instance=None, *, constructed=True):
    builtin = [base for base in cls.__mro__ if base.__module__ == "builtins"]
    bases = [base.__name__ for base in builtin if base is not object]
    bases += [public_classes[base] for base in cls.__mro__[1:] if base in public_classes]
    protocols = [
        word
        for word in PROTOCOLS
        if any(f"__{word}__" in vars(base) for base in cls.__mro__ if base is not object)
    ]
    protocols += ["hash"] * (cls.__hash__ is not None)
    surface = {name: {"kind": "class", "bases": sorted(bases), "protocols": protocols}}

    fields = list(getattr(cls, "_fields", ()))
    if dataclasses.is_dataclass(cls):
        surface[name]["frozen"] = cls.__dataclass_params__.frozen
        fields = [field.name for field in dataclasses.fields(cls)]
    if constructed and inspect.isfunction(cls.__init__):
        surface |= describe_parameters(name, cls)

    members = {*dir(cls), *dir(instance), *fields} - {key for base in builtin for key in dir(base)}
    for member in sorted(key for key in members if not key.startswith("_")):
        surface |= describe_member(f"{name}.{member}", cls, member)
        if member in fields:
            surface[f"{name}.{member}"]["field"] = fields.index(member)
    return surface


def describe_member(name, cls, member):
    """A property and a plain attribute are the same to a reader, so both are attributes."""
    value = inspect.getattr_static(cls, member, None)
    if isinstance(value, classmethod | staticmethod):
        return describe_callable(name, getattr(cls, member), "class method")
    if inspect.isfunction(value):
        return describe_callable(name, value.__get__(object()), "method")
    settable = isinstance(value, property) and value.fset is not None
    return {name: {"kind": "attribute"} | ({"settable": True} if settable else {})}


def describe_callable(name, function, kind="function"):
    return {name: {"kind": kind}} | describe_parameters(name, function)


def describe_parameters(name, function):
    fields = dataclasses.fields(function) if dataclasses.is_dataclass(function) else ()
    factories = {f.name: f.default_factory for f in fields if callable(f.default_factory)}
    surface = {}
    for position, parameter in enumerate(inspect.signature(function).parameters.values()):
        stars = {parameter.VAR_POSITIONAL: "*", parameter.VAR_KEYWORD: "**"}.get(parameter.kind)
        facts = {}
        if parameter.kind in (parameter.POSITIONAL_ONLY, parameter.POSITIONAL_OR_KEYWORD):
            facts["position"] = position
        if parameter.kind in (parameter.KEYWORD_ONLY, parameter.POSITIONAL_OR_KEYWORD):
            facts["keyword"] = True
        if parameter.name in factories:
            facts["default"] = plain(factories[parameter.name]())
        elif parameter.default is not parameter.empty:
            facts["default"] = plain(parameter.default)
        elif not stars:
            facts["required"] = True
        if found := choices(parameter.annotation):
            facts["choices"] = found
        surface[f"{name}({stars or parameter.name})"] = facts
    return surface


def describe_app(app):
    surface = {}
    for command in app:
        name = f"{app.name[0]} {command}"
        surface[name] = {"kind": "command"}
        if command.startswith("-"):
            continue
        for argument in app[command].assemble_argument_collection():
            if argument.parse and not argument.children:
                surface |= describe_argument(name, argument)
    return surface


def describe_argument(command, argument):
    """Each spelling of a flag is an entry, so that it does not matter which of them comes first."""
    count, repeats = argument.token_count()
    facts = {"values": count, "accepts": accepted(argument.hint) + ["several"] * repeats}
    if argument.required:
        facts["required"] = True
    else:
        facts["default"] = plain(argument.field_info.default)
    if found := argument.get_choices():
        facts["choices"] = list(found)
    if argument.negatives:
        facts["negatives"] = list(argument.negatives)
    flags = [name for name in argument.names if name[0] == "-" and name not in argument.negatives]
    if len(flags) > 1:
        facts["names"] = flags
    places = [] if argument.index is None else [f"<argument {argument.index + 1}>"]
    return {f"{command} {name}": facts for name in places + flags}


def choices(hint):
    if typing.get_origin(hint) is typing.Literal:
        return list(typing.get_args(hint))
    return [choice for part in typing.get_args(hint) for choice in choices(part)]


def accepted(hint):
    """The kinds of words that a flag takes, besides its choices."""
    kinds = {int: ["int"], float: ["int", "float"], str: ["int", "float", "text"]}
    if isinstance(hint, type):
        return kinds.get(str if hint is Path else hint, [])
    return list(dict.fromkeys(kind for part in typing.get_args(hint) for kind in accepted(part)))


def plain(value):
    """A default as JSON. The fields of a dataclass have entries of their own."""
    if isinstance(value, tuple | list):
        return [plain(item) for item in value]
    if value is None or isinstance(value, bool | int | float | str | dict):
        return value
    if dataclasses.is_dataclass(value) and value == type(value)():
        return f"{type(value).__name__}()"
    return repr(value)


def losses(old, new):
    """A line for each way in which a program written for `old` could fail with `new`."""
    found = []
    for name, facts in old.items():
        if name not in new:
            found.append(f"{name} is gone")
            continue
        for fact, was in facts.items():
            now = new[name].get(fact, [] if fact in GROWING else "<none>")
            if fact in GROWING:
                found += [f"{name}: {fact} lost {item!r}" for item in was if item not in now]
            elif fact != "required" and not same(was, now):
                found.append(f"{name}: {fact} was {was!r}, and is {now!r}")
    for name, facts in new.items():
        owner = name.partition("(")[0] if "(" in name else " ".join(name.split()[:2])
        spellings = [name, *(f"{owner} {flag}" for flag in facts.get("names", ()))]
        was_required = any(old.get(spelling, {}).get("required") for spelling in spellings)
        if facts.get("required") and owner in old and not was_required:
            found.append(f"{name} is newly required")
    return found


def same(was, now):
    """24 and 24.0 are one default, but 0 and False are two."""
    return was == now and isinstance(was, bool) == isinstance(now, bool)


def store(path):
    print(f"describing {Path(rs.__file__).parent}")
    lines = [f"{json.dumps(name)}: {json.dumps(facts)}" for name, facts in describe().items()]
    path.parent.mkdir(exist_ok=True)
    with path.open("x", encoding="utf-8") as file:
        file.write("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    store(HERE / sys.argv[1] / "surface.json")
