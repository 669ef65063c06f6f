"""Paint one sphere, and any 3D model looks painted that way, in real time."""

from importlib import import_module

from realtime_style import released

# A type checker, or a tool that bundles a program, reads these imports. They never run: each name
# is imported on first use, by `__getattr__`.
TYPE_CHECKING = False  # Importing `typing` for this would take longer than all the rest.
if TYPE_CHECKING:
    from realtime_style.bench.measure import run_benchmark
    from realtime_style.core.errors import (
        DriverError,
        InputError,
        OutputError,
        SettingsError,
        StyleError,
        StyleWarning,
    )
    from realtime_style.files.text.landmarks import load_landmarks
    from realtime_style.gpu.context import describe_driver
    from realtime_style.jobs.batch.job import BatchReport, JobResult
    from realtime_style.jobs.batch.run import render_batch
    from realtime_style.jobs.guided import render_guided
    from realtime_style.jobs.photos import render_augment, render_paint, render_strokes
    from realtime_style.jobs.portrait import render_portrait
    from realtime_style.jobs.presets import Preset, load_preset
    from realtime_style.jobs.scenes import render_still, render_turntable
    from realtime_style.jobs.templates import write_template
    from realtime_style.jobs.transfer import render_transfer
    from realtime_style.photo.augment.settings import AugmentSettings, TextureRegion
    from realtime_style.photo.brushwork.settings import PaintSample, PaintSettings, StrokeSettings
    from realtime_style.photo.grabcut import grab_cut
    from realtime_style.photo.methods import augment, paint, strokes
    from realtime_style.render.frame import Frame
    from realtime_style.render.guides.host import guide_glsl
    from realtime_style.render.host_material import bake_style, material_glsl
    from realtime_style.render.model import Model
    from realtime_style.render.renderer import Renderer
    from realtime_style.render.settings import BlitSettings
    from realtime_style.scene.camera import Camera
    from realtime_style.scene.scene import Scene, load_scene
    from realtime_style.styles.bundle import Bundle, load_bundle
    from realtime_style.styles.guide_images.style import GuidedStyle, load_guided_style
    from realtime_style.styles.loading import load_style
    from realtime_style.styles.portraits.detect import detect_landmarks
    from realtime_style.styles.portraits.style import PortraitStyle, load_portrait_style
    from realtime_style.styles.spheres.mix import mix_styles
    from realtime_style.styles.style import Style
    from realtime_style.synthesis.patchmatch.guided import synthesize
    from realtime_style.synthesis.patchmatch.result import PatchResult
    from realtime_style.synthesis.patchmatch.settings import SynthSettings, TransferSettings
    from realtime_style.synthesis.patchmatch.transfer import transfer

__all__ = [
    "AugmentSettings",
    "BatchReport",
    "BlitSettings",
    "Bundle",
    "Camera",
    "DriverError",
    "Frame",
    "GuidedStyle",
    "InputError",
    "JobResult",
    "Model",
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
    "bake_style",
    "describe_driver",
    "detect_landmarks",
    "grab_cut",
    "guide_glsl",
    "load_bundle",
    "load_guided_style",
    "load_landmarks",
    "load_portrait_style",
    "load_preset",
    "load_scene",
    "load_style",
    "material_glsl",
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
    "bench.measure": "run_benchmark",
    "core.errors": "DriverError InputError OutputError SettingsError StyleError StyleWarning",
    "files.text.landmarks": "load_landmarks",
    "gpu.context": "describe_driver",
    "jobs.batch.job": "BatchReport JobResult",
    "jobs.batch.run": "render_batch",
    "jobs.guided": "render_guided",
    "jobs.photos": "render_augment render_paint render_strokes",
    "jobs.portrait": "render_portrait",
    "jobs.presets": "Preset load_preset",
    "jobs.scenes": "render_still render_turntable",
    "jobs.templates": "write_template",
    "jobs.transfer": "render_transfer",
    "photo.augment.settings": "AugmentSettings TextureRegion",
    "photo.brushwork.settings": "PaintSample PaintSettings StrokeSettings",
    "photo.grabcut": "grab_cut",
    "photo.methods": "augment paint strokes",
    "render.frame": "Frame",
    "render.guides.host": "guide_glsl",
    "render.host_material": "bake_style material_glsl",
    "render.model": "Model",
    "render.renderer": "Renderer",
    "render.settings": "BlitSettings",
    "scene.camera": "Camera",
    "scene.scene": "Scene load_scene",
    "styles.bundle": "Bundle load_bundle",
    "styles.guide_images.style": "GuidedStyle load_guided_style",
    "styles.loading": "load_style",
    "styles.portraits.detect": "detect_landmarks",
    "styles.portraits.style": "PortraitStyle load_portrait_style",
    "styles.spheres.mix": "mix_styles",
    "styles.style": "Style",
    "synthesis.patchmatch.guided": "synthesize",
    "synthesis.patchmatch.result": "PatchResult",
    "synthesis.patchmatch.settings": "SynthSettings TransferSettings",
    "synthesis.patchmatch.transfer": "transfer",
}

if not TYPE_CHECKING:  # A type checker would otherwise take any misspelt name for a lazy one.

    def __getattr__(name: str) -> object:
        homes = [module for module, names in _MODULES.items() if name in names.split()]
        if homes:
            globals()[name] = getattr(import_module(f"{__name__}.{homes[0]}"), name)
        elif not name.startswith("_"):  # Programs may reach a module, as in `rs.errors`.
            for module in (*_MODULES, *released.FORMER_MODULES):
                import_module(f"{__name__}.{module}")
        if name not in globals():
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
