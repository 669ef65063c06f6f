"""MediaPipe's BlazeFace and Face Mesh networks: where they come from, and loading them.

OpenCV runs them. MediaPipe's own runtime would report its use to Google.
"""

import os
import zipfile
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from realtime_style.core.errors import InputError, cause_of
from realtime_style.core.paths import expanded

MODEL_VARIABLE = "REALTIME_STYLE_FACE_MODEL"
BUNDLE = "face_landmarker.task"
REPOSITORY = "litert-community/MediaPipe-FaceLandmarker"
REVISION = "cfb66f449dc5cb9f8dada3d52174d4cdae1c9ef1"  # Once it is cached, the hub is not asked.

_MEMBERS = "face_detector.tflite", "face_landmarks_detector.tflite"
INSTALL_HINT = 'run pip install ".[faces]" in the clone of realtime-style'


def load_networks(subject: str) -> list[Any]:
    """The face detector and the mesh network. `subject` names the picture that needs them.

    A network keeps its input, so each tracker needs its own.
    """
    lacking = f"{subject}: has no landmarks; give a .pts, CSV or JSON file, or have them detected"
    chosen = os.environ.get(MODEL_VARIABLE)
    if not all(map(find_spec, ["cv2"] if chosen else ["cv2", "huggingface_hub"])):
        raise InputError(f"{lacking}: {INSTALL_HINT}")
    path = expanded(chosen) if chosen else _downloaded(lacking)
    try:
        with zipfile.ZipFile(path / BUNDLE if path.is_dir() else path) as bundle:
            models = [bundle.read(name) for name in _MEMBERS]
    except (OSError, KeyError, zipfile.BadZipFile) as error:
        raise InputError(f"{path}: cannot be read as {BUNDLE}: {cause_of(error)}") from error
    try:
        cv2 = import_module("cv2")
        return [cv2.dnn.readNetFromTFLite(np.frombuffer(model, np.uint8)) for model in models]
    except Exception as error:  # OpenCV's error class does not exist if the import failed.
        raise InputError(
            f"OpenCV cannot load {path} ({cause_of(error)}); for one that can, {INSTALL_HINT}"
        ) from error


def _downloaded(lacking: str) -> Path:
    hub = import_module("huggingface_hub")
    try:
        return Path(hub.hf_hub_download(REPOSITORY, BUNDLE, revision=REVISION, token=False))
    except Exception as error:  # The hub raises the errors of whichever HTTP library it uses.
        raise InputError(
            f"{lacking}: download MediaPipe's {BUNDLE}, and set {MODEL_VARIABLE} to its path. "
            f"It could not be fetched from {REPOSITORY} on Hugging Face: {cause_of(error)}"
        ) from error
