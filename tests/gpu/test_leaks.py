import ctypes
import gc
import os
import sys
from pathlib import Path

import pytest

import realtime_style as rs
from realtime_style.gpu.switch import return_to
from tests.gpu import raw
from tests.gpu.hosting import small_picture

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="memory is read from /proc")

CYCLES = 1000
PAINTING = 100  # one cycle in so many also compiles and draws, which takes ten times as long


def cycle(count, ctx):
    for index in range(count):
        with rs.Renderer((8, 8), ctx=ctx) as renderer:
            for size in ((9, 7), (5, 6)):
                if index % PAINTING == 0:
                    small_picture(renderer).read_guide("depth")
                renderer.resize(size)


def growth(ctx):
    """Python objects and resident bytes for each cycle, once the caches are full."""

    def usage():
        gc.collect()
        getattr(ctypes.CDLL(None), "malloc_trim", int)(0)  # glibc holds on to what is freed
        pages = int(Path("/proc/self/statm").read_text().split()[1])
        return len(gc.get_objects()), pages * os.sysconf("SC_PAGE_SIZE")

    for _ in range(5):
        cycle(2, ctx)
    before = usage()
    cycle(CYCLES, ctx)
    return [(new - old) / CYCLES for old, new in zip(before, usage(), strict=True)]


def test_a_thousand_renderers_leave_nothing_in_a_hosts_context(ctx):
    objects, memory = growth(ctx)
    assert objects < 0.1
    assert memory < 2000
    newest = ctx.texture((1, 1), 4).glo  # there are more of these than of any other kind
    assert raw.living_names(2 * newest + 1000) == {("Texture", newest)}
    assert raw.errors() == []


def test_a_thousand_headless_renderers_leave_only_moderngls_record_of_each():
    """moderngl never frees the names of a context's extensions, or the set that held them."""
    return_to(None)
    objects, memory = growth(None)
    assert objects < 1.1
    assert memory < 40_000  # a context takes megabytes
