"""Paint one sphere, and any 3D model looks painted that way, in real time."""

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
