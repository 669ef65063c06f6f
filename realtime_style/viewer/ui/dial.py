"""Shows the style in use: a painting, or a sphere that can be dragged round to move the light."""

import math
from pathlib import Path

import moderngl
from imgui_bundle import imgui

from realtime_style.styles.loading import OWN_TEXTURES, UNWRAP
from realtime_style.viewer.editor import SceneEditor
from realtime_style.viewer.library import style_picture
from realtime_style.viewer.ui import theme
from realtime_style.viewer.ui.panes import held
from realtime_style.viewer.ui.state import WindowState
from realtime_style.viewer.ui.theme import em, packed
from realtime_style.viewer.ui.widgets import (
    Icon,
    choose,
    coloured,
    draw_texture,
    item_box,
    shortened,
    tooltip,
)

_SIDES = 48
_PAINTED_ON = ["Painted on a sphere", "Painted on the unwrap", "Painted on a template…"]


def draw_dial(state: WindowState) -> None:
    editor, side = state.scene_editor, em(4.8)
    loaded, source = editor.loaded, min(editor.chosen_styles)
    style = loaded.spheres.get(source, loaded.base)
    # The style of a model's own texture is the same object for every model.
    model = editor.models_opened if source == OWN_TEXTURES else None
    icon = state.icons.get(
        style, model, lambda: Icon(state.icons.ctx, style_picture(style, editor.scene))
    )
    imgui.invisible_button("##light", (side, side))
    if loaded.is_painting:
        draw_texture(icon.at(side), item_box(), rounding=em(0.3))
    else:
        _draw_sphere(editor, icon, side)

    imgui.same_line(0, em(0.7))
    imgui.begin_group()
    imgui.dummy((0, em(0.2)))
    own = Path(source).is_absolute()
    imgui.text_unformatted(shortened(Path(source).name, imgui.get_content_region_avail().x))
    origin = "The model's own" if source == OWN_TEXTURES else "Built in"
    coloured("Reloads when you save it" if own else origin, theme.MUTED)
    if own and not editor.selected:
        _draw_painted_on(state)
    elif not loaded.is_painting:
        coloured("Drag it round to move the light", theme.MUTED)
    imgui.end_group()


def _draw_sphere(editor: SceneEditor, sphere: Icon, side: float) -> None:
    centre = imgui.get_item_rect_min() + imgui.ImVec2(side / 2, side / 2)
    if held() and not imgui.is_item_activated():
        now = imgui.get_mouse_pos() - centre
        before = now - imgui.get_io().mouse_delta
        if turn := math.atan2(before.y, before.x) - math.atan2(now.y, now.x):
            editor.turn_light(math.degrees(turn))
    tooltip("Drag round to turn the sphere, and so the light", "[ and ]")
    angle = math.radians(editor.settings.exemplar_rotation % 360)
    radius = side / 2 - em(0.35)
    _draw_disc(sphere.at(2 * radius), centre, radius, angle)


def _draw_painted_on(state: WindowState) -> None:
    """Let the user say what an image was painted on, unless a template file beside it does."""
    editor = state.scene_editor
    source, template = editor.style_source, editor.loaded.preset.template
    if template is None and editor.loaded.is_painting:
        coloured("Painted on its template", theme.MUTED)
        return
    imgui.set_next_item_width(-1)
    current = _PAINTED_ON[0 if template is None else 1 if template == UNWRAP else 2]
    picked = choose("support", current, _PAINTED_ON)
    tooltip("What the image is: a sphere, a texture, or a template saved under another name.")

    def use(path: Path) -> None:
        editor.loader.choose_painting(source, str(path.absolute()))

    if picked == 2:
        state.picker.open("Choose its .template.toml", use, (".toml",))
    elif picked is not None:
        editor.loader.choose_painting(source, UNWRAP if picked else None)


def _draw_disc(
    texture: moderngl.Texture, centre: imgui.ImVec2, radius: float, angle: float
) -> None:
    """The disc inside `texture`, turned anticlockwise, with a mark where its top has gone."""

    def on_screen(at: float) -> tuple[float, float]:
        return centre.x + radius * math.cos(at + angle), centre.y - radius * math.sin(at + angle)

    def on_texture(at: float) -> tuple[float, float]:
        return (1 + math.cos(at)) / 2, (1 + math.sin(at)) / 2

    canvas, image = imgui.get_window_draw_list(), imgui.ImTextureRef(texture.glo)
    for index in range(0, _SIDES, 2):
        rim = [(index + step) * math.tau / _SIDES for step in range(3)]
        a, b, c = map(on_screen, rim)
        u, v, w = map(on_texture, rim)
        canvas.add_image_quad(image, centre, a, b, c, (0.5, 0.5), u, v, w)
    canvas.add_circle(centre, radius + 1, packed(theme.FIELD), _SIDES, em(0.25))
    canvas.add_circle_filled(on_screen(math.pi / 2), em(0.33), packed(theme.ACCENT))
