"""The module paths of earlier releases, as thin wrappers.

Public names are imported from `realtime_style` itself, but a program or a pickle may name the
module that once defined one. Such a module gives the public names that it had, and no others.
"""

import sys
from importlib import import_module
from types import ModuleType

_PACKAGE = "realtime_style"

FORMER_MODULES = {
    "batch.report": "BatchReport JobResult",
    "batch.run": "render_batch",
    "blit.mix": "mix_styles",
    "blit.style": "Style",
    "errors": "DriverError InputError OutputError SettingsError StyleError StyleWarning",
    "files.landmarks": "load_landmarks",
    "frame": "Frame",
    "guided.job": "render_guided",
    "guided.matching": "synthesize",
    "guided.style": "GuidedStyle load_guided_style",
    "guides.imported": "guide_glsl",
    "jobs": "render_still render_turntable",
    "patchmatch.job": "render_transfer",
    "patchmatch.result": "PatchResult",
    "patchmatch.settings": "SynthSettings TransferSettings",
    "patchmatch.transfer": "transfer",
    "photo.augment.job": "augment render_augment",
    "photo.brushwork.job": "paint render_paint render_strokes strokes",
    "photo.portrait.detect": "detect_landmarks",
    "photo.portrait.job": "render_portrait",
    "photo.portrait.style": "PortraitStyle load_portrait_style",
    "presets": "Preset load_preset",
    "renderer": "Renderer",
    "settings": "BlitSettings",
    "styles": "load_style",
    "templates": "write_template",
}


def former_name(module: str, name: str) -> object:
    """The `__getattr__` of the former module with this full name."""
    if name not in FORMER_MODULES.get(module.removeprefix(f"{_PACKAGE}."), "").split():
        raise AttributeError(f"module {module!r} has no attribute {name!r}")
    return getattr(import_module(_PACKAGE), name)


class _Importer:
    """Python asks it last, so it makes only the modules and packages that have no file."""

    def find_spec(self, name: str, *_: object) -> object:
        if any(f"{_PACKAGE}.{former}.".startswith(f"{name}.") for former in FORMER_MODULES):
            from importlib.machinery import ModuleSpec  # Importing the package stays quick.

            return ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]
        return None

    def create_module(self, _: object) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = lambda name: former_name(module.__name__, name)


sys.meta_path.append(_Importer())  # type: ignore[arg-type]
