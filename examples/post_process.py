"""A program with its own renderer has its picture painted. Needs moderngl-window.

It draws normals, object ids and positions into three textures, and hands them to `stylize`.
The space bar changes the style.
"""

from pathlib import Path
from typing import Any

import moderngl
import moderngl_window
import numpy as np
import trimesh
from numpy.typing import NDArray
from pyrr import matrix44
from trimesh.transformations import rotation_matrix, translation_matrix

import realtime_style as rs

SHADERS = Path(__file__).parent / "shaders"
STYLES = ("oil", "watercolour", "pencil", "ink")
LINKS = 10


def chain(time: float) -> NDArray[np.float64]:
    """A model matrix for each link of a closed chain that turns and twists."""
    tilt = rotation_matrix(0.75, (1, 0, 0.3))
    return np.array(
        [
            tilt
            @ rotation_matrix(2 * np.pi * link / LINKS + time / 5, (0, 1, 0))
            @ translation_matrix((0, 0, 2.1))
            @ rotation_matrix(np.pi / 2 * link + time / 3, (1, 0, 0))
            for link in range(LINKS)
        ]
    )


class PostProcess(moderngl_window.WindowConfig):
    title = "Painted chain"
    aspect_ratio = None
    clear_color = (0.96, 0.94, 0.89, 1)

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.ctx.gc_mode = "auto"
        self.ctx.includes["realtime_style"] = rs.guide_glsl()
        self.program = self.ctx.program(
            (SHADERS / "guides.vert").read_text(), (SHADERS / "guides.frag").read_text()
        )
        link = trimesh.creation.torus(0.95, 0.26, major_sections=64, minor_sections=24)
        vertices = self.ctx.buffer(np.hstack([link.vertices, link.vertex_normals]).astype("f4"))
        self.link = self.ctx.vertex_array(
            self.program,
            [(vertices, "3f 3f", "position", "normal")],
            self.ctx.buffer(link.faces.astype("u4")),
        )
        self.styles = [rs.load_style(name) for name in STYLES]
        self.renderer = rs.Renderer(self.wnd.buffer_size, ctx=self.ctx)
        self.make_guides(self.renderer.size)

    def make_guides(self, size: tuple[int, int]) -> None:
        formats = (4, "f2"), (1, "u2"), (4, "f4")  # normals, segments, positions
        textures = [self.ctx.texture(size, count, dtype=dtype) for count, dtype in formats]
        depth = self.ctx.depth_renderbuffer(size)
        self.guides = self.ctx.framebuffer(textures, depth)
        # Only the normals and the depth need clearing. `clear` is undefined on an integer texture.
        self.cleared = self.ctx.framebuffer(textures[0], depth)

    def on_render(self, time: float, frame_time: float) -> None:
        width, height = size = self.wnd.buffer_size
        if width == 0 or height == 0:  # minimised
            return
        if size != self.renderer.size:
            self.renderer.resize(size)
            self.make_guides(size)

        view, models = translation_matrix((0, 0.25, -12)), chain(time)
        projection = matrix44.create_perspective_projection(30, width / height, 1, 30).T
        self.cleared.clear()
        self.guides.use()
        self.ctx.enable_only(moderngl.DEPTH_TEST | moderngl.CULL_FACE)
        self.program["view"] = view.ravel(order="F")
        self.program["projection"] = projection.ravel(order="F")
        for index, model in enumerate(models):
            self.program["model"], self.program["object_id"] = model.ravel(order="F"), index
            self.link.render()

        # Normals alone would do. The rest keeps strokes within a link, and makes them stick to it.
        normals, segments, positions = self.guides.color_attachments
        frame = self.renderer.stylize(
            normals,
            self.styles[0],
            segments=segments,
            positions=positions,
            camera=rs.Camera.from_matrices(view, projection),
            transforms=models,
        )
        frame.draw(self.wnd.fbo)  # or take `frame.texture` into passes of your own

    def on_key_event(self, key: Any, action: Any, modifiers: Any) -> None:
        if key == self.wnd.keys.SPACE and action == self.wnd.keys.ACTION_PRESS:
            self.styles.append(self.styles.pop(0))

    def on_close(self) -> None:
        self.renderer.release()


def main() -> None:
    try:  # Some drivers give exactly the version asked for, and grain and PatchMatch need 4.3.
        PostProcess.gl_version = (4, 3)
        config = moderngl_window.create_window_config_instance(PostProcess)
    except Exception:  # Each window library has an error of its own.
        PostProcess.gl_version = (3, 3)
        config = moderngl_window.create_window_config_instance(PostProcess)
    moderngl_window.run_window_config_instance(config)


if __name__ == "__main__":
    main()
