"""Paint one sphere, and any 3D model looks painted that way, in real time."""

from importlib import import_module

# A type checker, or a tool that bundles a program, reads these imports. They never run: each name
# is imported on first use, by `__getattr__`.
TYPE_CHECKING = False  # Importing `typing` for this would take longer than all the rest.
if TYPE_CHECKING:
    from realtime_style.batch.report import BatchReport, JobResult
    from realtime_style.batch.run import render_batch
    from realtime_style.bench.measure import run_benchmark
    from realtime_style.blit.mix import mix_styles
    from realtime_style.blit.style import Style
    from realtime_style.errors import (
        DriverError,
        InputError,
        OutputError,
        SettingsError,
        StyleError,
        StyleWarning,
    )
    from realtime_style.files.landmarks import load_landmarks
    from realtime_style.frame import Frame
    from realtime_style.gpu.context import describe_driver
    from realtime_style.guided.job import render_guided
    from realtime_style.guided.matching import synthesize
    from realtime_style.guided.style import GuidedStyle, load_guided_style
    from realtime_style.guides.imported import guide_glsl
    from realtime_style.jobs import render_still, render_turntable
    from realtime_style.patchmatch.job import render_transfer
    from realtime_style.patchmatch.result import PatchResult
    from realtime_style.patchmatch.settings import SynthSettings, TransferSettings
    from realtime_style.patchmatch.transfer import transfer
    from realtime_style.photo.augment.job import augment, render_augment
    from realtime_style.photo.augment.settings import AugmentSettings, TextureRegion
    from realtime_style.photo.brushwork.job import paint, render_paint, render_strokes, strokes
    from realtime_style.photo.brushwork.settings import PaintSample, PaintSettings, StrokeSettings
    from realtime_style.photo.grabcut import grab_cut
    from realtime_style.photo.portrait.detect import detect_landmarks
    from realtime_style.photo.portrait.job import render_portrait
    from realtime_style.photo.portrait.style import PortraitStyle, load_portrait_style
    from realtime_style.presets import Preset, load_preset
    from realtime_style.renderer import Renderer
    from realtime_style.scene.camera import Camera
    from realtime_style.scene.scene import Scene, load_scene
    from realtime_style.settings import BlitSettings
    from realtime_style.styles import load_style
    from realtime_style.templates import write_template

__all__ = [
    "AugmentSettings",
    "BatchReport",
    "BlitSettings",
    "Camera",
    "DriverError",
    "Frame",
    "GuidedStyle",
    "InputError",
    "JobResult",
    "OutputError",
    "PaintSample",
    "PaintSettings",
    "PatchResult",
    "PortraitStyle",
    "Preset",
    "Renderer",
    "Scene",
    "SettingsError",
    "StrokeSettings",
    "Style",
    "StyleError",
    "StyleWarning",
    "SynthSettings",
    "TextureRegion",
    "TransferSettings",
    "augment",
    "describe_driver",
    "detect_landmarks",
    "grab_cut",
    "guide_glsl",
    "load_guided_style",
    "load_landmarks",
    "load_portrait_style",
    "load_preset",
    "load_scene",
    "load_style",
    "mix_styles",
    "paint",
    "render_augment",
    "render_batch",
    "render_guided",
    "render_paint",
    "render_portrait",
    "render_still",
    "render_strokes",
    "render_transfer",
    "render_turntable",
    "run_benchmark",
    "strokes",
    "synthesize",
    "transfer",
    "write_template",
]

_MODULES = {
    "batch.report": "BatchReport JobResult",
    "batch.run": "render_batch",
    "bench.measure": "run_benchmark",
    "blit.mix": "mix_styles",
    "blit.style": "Style",
    "errors": "DriverError InputError OutputError SettingsError StyleError StyleWarning",
    "files.landmarks": "load_landmarks",
    "frame": "Frame",
    "gpu.context": "describe_driver",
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
    "photo.augment.settings": "AugmentSettings TextureRegion",
    "photo.brushwork.job": "paint render_paint render_strokes strokes",
    "photo.brushwork.settings": "PaintSample PaintSettings StrokeSettings",
    "photo.grabcut": "grab_cut",
    "photo.portrait.detect": "detect_landmarks",
    "photo.portrait.job": "render_portrait",
    "photo.portrait.style": "PortraitStyle load_portrait_style",
    "presets": "Preset load_preset",
    "renderer": "Renderer",
    "scene.camera": "Camera",
    "scene.scene": "Scene load_scene",
    "settings": "BlitSettings",
    "styles": "load_style",
    "templates": "write_template",
}

if not TYPE_CHECKING:  # A type checker would otherwise take any misspelt name for a lazy one.

    def __getattr__(name: str) -> object:
        homes = [module for module, names in _MODULES.items() if name in names.split()]
        if homes:
            globals()[name] = getattr(import_module(f"{__name__}.{homes[0]}"), name)
        elif not name.startswith("_"):  # Programs may reach a module, as in `rs.errors`.
            for module in _MODULES:
                import_module(f"{__name__}.{module}")
        if name not in globals():
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
