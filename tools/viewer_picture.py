"""Photograph the viewer for the manual: `python -m tools.viewer_picture`. It needs Xvfb."""

import tempfile
from pathlib import Path

from PIL import Image

from tests.viewer.desktop import desktop, viewing
from tools.gallery import FOLDER


def main() -> None:
    flags = ["--yaw", "15", "--pitch", "8", "--zoom", "0.98"]
    with (
        tempfile.TemporaryDirectory() as folder,
        desktop((1400, 960)) as display,
        viewing(display, Path(folder), *flags) as viewer,
    ):
        viewer.key("m")
        viewer.point("divider")
        viewer.drag(-90, 0)
        viewer.point("picture", 0.05, 0.95)
        viewer.rest()
        Image.fromarray(viewer.grab()).save(FOLDER / "viewer.jpg", quality=90, subsampling=0)


if __name__ == "__main__":
    main()
