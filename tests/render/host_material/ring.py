"""The scene that these tests draw. The ring's rest space is the world."""

import numpy as np
import pytest
import trimesh

import realtime_style as rs
from tests.matrices import perspective, placed
from tools import plain_host
from tools.plain_host import PAINT, PAINT_BY_MATRIX

VIEW, PROJECTION = placed(z=-3.2, pitch=50, yaw=30), perspective()
SCENE = rs.load_scene(trimesh.creation.torus(0.65, 0.35, 96, 48))
RING = plain_host.posed(SCENE)
both_calls = pytest.mark.parametrize("call", [PAINT, PAINT_BY_MATRIX], ids=["three", "matrix"])


def agreement(picture, expected):
    """The share of the model's pixels that have the expected colour."""
    covered = expected[..., 3] > 0
    assert covered.mean() > 0.1
    return (np.abs(picture - expected).max(axis=-1) < 6 / 255)[covered].mean()
