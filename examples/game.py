"""Steer the octopus with the arrow keys and catch things. Needs pygame-ce.

pygame owns the window, and the floor, pillars and shadows are drawn in the ordinary way. All the
painted objects then take one `render_models` and one `draw`, and the depth buffer sorts out what
hides what.
"""

import argparse
import statistics
import time
from pathlib import Path

import moderngl
import numpy as np
import pygame
import trimesh
from numpy.typing import ArrayLike, NDArray
from pyrr import matrix44
from scipy.spatial.transform import Rotation

import realtime_style as rs

Floats = NDArray[np.float64]

SHADERS = Path(__file__).parent / "shaders"
THINGS = 200
PILLARS = 5.4 * np.array([(np.sin(a), 0, np.cos(a)) for a in np.radians(range(30, 360, 60))])
UP, EYE = np.array((0, 1, 0)), np.array((0, 8.5, 13))
FOG = (0.96, 0.94, 0.89)


class World:
    """The game, which knows nothing of drawing."""

    def __init__(self) -> None:
        self.time, self.score = 0.0, 0
        self.player, self.velocity = np.zeros(3), np.zeros(3)
        # A golden-angle spiral keeps the things apart. They circle on both sides of the pillars.
        self._lane = np.sqrt([*np.linspace(7, 18, 20), *np.linspace(43, 145, THINGS - 20)])
        self._start = np.radians(137.5) * np.arange(THINGS)
        self._spin = np.random.default_rng(0).normal(size=(THINGS, 3))
        self._caught_at = np.full(THINGS, -np.inf)

    def step(self, seconds: float, steering: ArrayLike) -> None:
        self.time += seconds
        self.velocity += (6 * np.array(steering) - self.velocity) * min(8 * seconds, 1)
        self.player = np.clip(self.player + self.velocity * seconds, -9, 9)
        for pillar in PILLARS:
            away = self.player - pillar
            self.player = pillar + away * max(1.5 / np.linalg.norm(away), 1)
        near = np.linalg.norm((self._places() - self.player)[:, ::2], axis=1) < 1.5
        caught = near & (self.time - self._caught_at > 3)
        self._caught_at[caught] = self.time
        self.score += int(caught.sum())

    def player_matrix(self) -> Floats:
        x, _, z = self.velocity
        lean = Rotation.from_rotvec([(z / 25 - 0.3, x / 8, -x / 30)])
        return model_matrices(self.player + UP * (1.6 + 0.1 * np.sin(3 * self.time)), lean, 1.7)

    def thing_matrices(self) -> Floats:
        """A caught thing shrinks, and later grows again."""
        size = np.interp(self.time - self._caught_at, (0, 0.2, 2.5, 3), (1, 0, 0, 1))
        tumble = Rotation.from_rotvec(self._spin * (self.time + 9))
        return model_matrices(self._places(), tumble, 0.5 * size)

    def _places(self) -> Floats:
        angle = self._start + self.time * np.where(self._lane < 5, -0.3, 0.12)
        height = 0.65 + 0.55 * np.sin(self._start + 1.5 * self.time)  # They dip into the floor.
        return np.column_stack([self._lane * np.sin(angle), height, self._lane * np.cos(angle)])


def model_matrices(places: Floats, turns: Rotation, sizes: ArrayLike) -> Floats:
    matrices = np.tile(np.eye(4), (len(turns), 1, 1))
    matrices[:, :3, :3] = turns.as_matrix() * np.reshape(sizes, (-1, 1, 1))
    matrices[:, :3, 3] = places
    return matrices


class Painter:
    """Draws a world into the framebuffer that is bound."""

    def __init__(self, ctx: moderngl.Context, *, antialias: bool = False) -> None:
        self.ctx = ctx
        self.settings = rs.BlitSettings(method="material", antialias=antialias)
        self.renderer = rs.Renderer(ctx.viewport[2:], ctx=ctx)
        self.octopus = rs.load_scene("octopus"), rs.load_style("oil")
        ring = trimesh.creation.torus(0.7, 0.36, major_sections=20, minor_sections=10)
        self.things = [
            (rs.load_scene(shape, crease_angle=90), rs.load_style(style))
            for shape, style in [(ring, "watercolour"), (lobed(5), "pencil"), (lobed(0), "ink")]
        ]

        floor = trimesh.creation.box(bounds=[(-60, -1, -60), (60, 0, 60)])
        axes = [(foot, foot + 2.6 * UP) for foot in PILLARS]
        pillars = (trimesh.creation.cylinder(0.5, segment=axis, sections=8) for axis in axes)
        solid = sum(pillars, floor)
        vertices = np.hstack([solid.triangles.reshape(-1, 3), solid.face_normals.repeat(3, axis=0)])
        content = (ctx.buffer(vertices.astype("f4")), "3f 3f", "position", "normal")
        self.scenery = ctx.vertex_array(self._program("scenery"), [content])
        self.scenery.program["fog"] = FOG
        self.casters = ctx.buffer(reserve=16 * (THINGS + 1 + len(PILLARS)), dynamic=True)
        self.shadows = ctx.vertex_array(self._program("shadow"), [(self.casters, "4f/i", "caster")])

    def draw(self, world: World) -> None:
        width, height = self.ctx.viewport[2:]
        target = 0.6 * world.player + 0.4 * UP
        # pyrr's matrices are for row vectors, so they are transposed.
        view = matrix44.create_look_at(target + EYE, target, UP).T
        projection = matrix44.create_perspective_projection(36, width / height, 1, 80).T
        player, things = world.player_matrix(), world.thing_matrices()
        self._draw_ordinary(projection @ view, np.concatenate([player, things]))

        camera = rs.Camera.from_matrices(view, projection)
        models = [rs.Model(*self.octopus, transforms=player)]
        for index, (scene, style) in enumerate(self.things):
            models.append(rs.Model(scene, style, transforms=things[index::3]))
        with self.renderer.guard_host():  # The game's GL state is saved and restored only once.
            self.renderer.resize((width, height))
            self.renderer.render_models(models, camera, self.settings).draw()

    def _draw_ordinary(self, world_to_clip: Floats, models: Floats) -> None:
        for array in (self.scenery, self.shadows):
            array.program["world_to_clip"] = world_to_clip.ravel(order="F")
        casters = np.column_stack([models[:, :3, 3], np.linalg.norm(models[:, :3, 0], axis=1)])
        self.casters.write(np.vstack([casters, np.insert(PILLARS, 3, 0.9, axis=1)]).astype("f4"))
        self.ctx.clear(*FOG, 1)
        self.ctx.enable_only(moderngl.DEPTH_TEST | moderngl.CULL_FACE | moderngl.BLEND)
        self.scenery.render()
        self.ctx.fbo.depth_mask = False
        self.shadows.render(moderngl.TRIANGLE_STRIP, 4, instances=self.casters.size // 16)
        self.ctx.fbo.depth_mask = True

    def _program(self, name: str) -> moderngl.Program:
        sources = ((SHADERS / f"{name}.{stage}").read_text() for stage in ("vert", "frag"))
        return self.ctx.program(*sources)


def lobed(arms: int) -> trimesh.Trimesh:
    """A plump star, or with no arms a pebble."""
    shape = trimesh.creation.icosphere(3 if arms else 2)
    x, y, z = shape.vertices.T
    reach = 0.9 + 0.35 * np.real((x + 1j * y) ** arms) if arms else 0.85
    shape.vertices = np.column_stack([x * reach, y * reach, z * 0.55])
    return shape


def play(painter: Painter, world: World) -> None:
    clock = pygame.time.Clock()
    while True:
        for event in pygame.event.get():
            if event.type == pygame.QUIT or getattr(event, "key", None) == pygame.K_ESCAPE:
                return
        keys = pygame.key.get_pressed()
        across = keys[pygame.K_RIGHT] - keys[pygame.K_LEFT]
        towards = keys[pygame.K_DOWN] - keys[pygame.K_UP]
        world.step(min(clock.tick(120) / 1000, 0.1), (across, 0, towards))
        painter.ctx.viewport = (0, 0, *pygame.display.get_window_size())
        painter.draw(world)
        pygame.display.set_caption(f"Octopus: {world.score} caught")
        pygame.display.flip()


def benchmark(painter: Painter, world: World, frames: int) -> None:
    seconds = []
    for _ in range(1 + frames):  # The first frame compiles and uploads.
        start = time.perf_counter()
        pygame.event.pump()
        world.step(1 / 60, (0, 0, 0))
        painter.draw(world)
        pygame.display.flip()
        painter.ctx.finish()
        seconds.append(time.perf_counter() - start)
    median, (width, height) = statistics.median(seconds[1:]), painter.renderer.size
    print(f"{THINGS + 1} objects in 4 styles, {width}x{height}, {painter.ctx.info['GL_RENDERER']}")
    print(f"median of {frames} frames: {median * 1000:.1f} ms, {1 / median:.1f} frames a second")


def open_window(size: tuple[int, int], major: int, minor: int) -> None:
    pygame.display.init()
    for attribute, value in {
        pygame.GL_CONTEXT_MAJOR_VERSION: major,
        pygame.GL_CONTEXT_MINOR_VERSION: minor,
        pygame.GL_CONTEXT_PROFILE_MASK: pygame.GL_CONTEXT_PROFILE_CORE,
        pygame.GL_CONTEXT_FORWARD_COMPATIBLE_FLAG: True,  # macOS requires it.
        pygame.GL_DEPTH_SIZE: 24,
    }.items():
        pygame.display.gl_set_attribute(attribute, value)
    pygame.display.set_mode(size, pygame.OPENGL | pygame.DOUBLEBUF | pygame.RESIZABLE)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=int, nargs=2, default=(1280, 720), metavar=("W", "H"))
    parser.add_argument(
        "--benchmark", type=int, nargs="?", const=200, metavar="FRAMES", help="time it, and exit"
    )
    parser.add_argument("--antialias", action="store_true", help="smooth the painted edges")
    options = parser.parse_args()

    try:  # Some drivers give exactly the version asked for, and grain and PatchMatch need 4.3.
        open_window(options.size, 4, 3)
    except pygame.error:
        pygame.display.quit()
        open_window(options.size, 3, 3)
    painter = Painter(moderngl.create_context(), antialias=options.antialias)
    with painter.renderer:
        if options.benchmark:
            benchmark(painter, World(), options.benchmark)
        else:
            play(painter, World())
    pygame.quit()


if __name__ == "__main__":
    main()
