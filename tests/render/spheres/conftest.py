import pytest
import trimesh

import realtime_style as rs
from tests.render.spheres.test_stable import SIZE


@pytest.fixture(scope="module")
def renderer():
    with rs.Renderer(SIZE) as renderer:
        yield renderer


@pytest.fixture(scope="module")
def ring():
    """Its box is centred and reaches 1, so its own space is the world."""
    return rs.load_scene(trimesh.creation.torus(0.65, 0.35, 96, 48))
