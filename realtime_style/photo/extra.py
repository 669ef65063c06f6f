"""The libraries that work on photos needs, which are loaded only when it starts."""

from importlib import import_module

from realtime_style.core.errors import StyleError, cause_of


def require_photo_extra(purpose: str) -> None:
    for name in ("cv2", "skimage"):
        try:
            import_module(name)
        except ImportError as error:
            raise StyleError(
                f'{purpose} needs OpenCV and scikit-image: run pip install ".[photo]" in the '
                f"clone of realtime-style ({cause_of(error)})"
            ) from error
