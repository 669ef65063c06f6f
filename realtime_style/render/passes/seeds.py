"""The seed hierarchy's tile, and how a seed and a time move it."""

import hashlib
import math

import moderngl

from realtime_style.gpu.device import Device
from realtime_style.render.settings import BlitSettings

SEED_TILE = 512  # 1 MB, which stays in cache; the paint does not repeat with it


def draw_nearest_seeds(device: Device) -> moderngl.Texture:
    """The nearest-seed tile. It belongs to `device`."""
    tile = device.texture((SEED_TILE, SEED_TILE), 1, "u4")
    device.begin_pass("seeds", device.framebuffer(tile))
    device.shader("render/passes/nearest_seeds.frag", SEED_TILE=SEED_TILE).draw()
    return tile


def seed_shift(settings: BlitSettings, time: float) -> tuple[int, int]:
    """How far the hierarchy is moved under the frame. At least a tile, so cells stay positive."""
    # The margin puts a time such as 5 / 15 on the right side of its boundary.
    phase = math.floor(time * settings.boil_rate + 1e-6) if settings.motion == "boil" else 0
    digest = hashlib.blake2s(f"{int(settings.seed)} {phase}".encode(), digest_size=4).digest()
    y, x = divmod(int.from_bytes(digest) % SEED_TILE**2, SEED_TILE)
    return SEED_TILE + x, SEED_TILE + y
