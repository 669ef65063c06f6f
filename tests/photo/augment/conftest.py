import pytest

import realtime_style as rs


@pytest.fixture
def augment(kernels):
    """`rs.augment`, with settings as keywords. It keeps the stages of its last run."""

    def augment(photo, texture, *, isotropic=None, regions=(), **settings):
        augment.stages = {}
        more = {"isotropic": isotropic, "regions": regions, "on_stage": augment.stages.__setitem__}
        return rs.augment(photo, texture, rs.AugmentSettings(**settings), **more)

    return augment
