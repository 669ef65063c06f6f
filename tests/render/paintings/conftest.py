import numpy as np
import pytest
from PIL import Image

import realtime_style as rs


@pytest.fixture
def paint_view(tmp_path):
    """Writes a template, paints `pixels` over it, and loads that."""

    def paint_view(scene, pixels, **camera):
        path = tmp_path / "view.png"
        rs.write_template(path, scene, size=pixels.shape[1::-1], overwrite=True, **camera)
        Image.fromarray(np.asarray(pixels, np.uint8)).save(path)
        return rs.load_style(path)

    return paint_view
