"""Every action of the 3D view, declared once for the menus, the toolbar, the keys and F1."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from imgui_bundle import icons_fontawesome_6 as icons

from realtime_style.files.images.stills import STILL_SUFFIXES
from realtime_style.files.meshes.authored import FORMATS
from realtime_style.jobs.still import DEFAULT_SIZE
from realtime_style.jobs.templates import TemplateKind
from realtime_style.render.settings import BlitSettings
from realtime_style.scene.scene import contents_of
from realtime_style.viewer import exports
from realtime_style.viewer.exports import start_frame_as_photo
from realtime_style.viewer.library import IMAGE_SUFFIXES
from realtime_style.viewer.ui.picker import PathRequest
from realtime_style.viewer.ui.state import WindowState

MESH_SUFFIXES = tuple(f".{it}" for it in FORMATS)
GUIDES = {
    None: "Paint",
    "normal": "Normals",
    "segment": "Segments",
    "depth": "Depth",
    "uv": "UVs",
    "chunks": "Chunks",
    "levels": "Seed levels",
}

_LIGHT_STEP = 15  # degrees


@dataclass(frozen=True)
class Command:
    label: str
    keys: str  # such as "Ctrl+O"; Ctrl is Cmd on macOS
    run: Callable[[WindowState], object]
    checked: Callable[[WindowState], bool] = lambda _: False
    enabled: Callable[[WindowState], bool] = lambda _: True
    icon: str = ""  # puts it on the toolbar


def ask_to_open(state: WindowState, title: str, suffixes: tuple[str, ...]) -> None:
    state.picker.ask(PathRequest(title, "open", state.scene_editor.open, suffixes))


def suggested_name(state: WindowState, suffix: str) -> str:
    editor = state.scene_editor
    return f"{Path(editor.model.source).stem}-{Path(editor.style_source).stem}{suffix}"


def _open(state: WindowState) -> None:
    ask_to_open(state, "Open a mesh, a style or a look", (*MESH_SUFFIXES, *IMAGE_SUFFIXES, ".toml"))


def _choose_folder(state: WindowState) -> None:
    state.picker.ask(PathRequest("Choose a folder of styles", "folder", state.scene_editor.open))


def _save_look(state: WindowState) -> None:
    name = f"{Path(state.scene_editor.style_source).stem}.toml"
    state.picker.ask(
        PathRequest("Save the look", "save", state.scene_editor.save_preset, (".toml",), name)
    )


def ask_for_labels(state: WindowState) -> None:
    then = partial(state.scene_editor.open, as_labels=True)
    state.picker.ask(PathRequest("Open a label map", "open", then, IMAGE_SUFFIXES))


def has_uvs(state: WindowState) -> bool:
    return all(mesh.uvs is not None for mesh in contents_of(state.scene_editor.scene).meshes)


def _save_template(kind: TemplateKind, state: WindowState) -> None:
    def start(path: Path) -> None:
        exports.start_template(state.scene_editor, kind, path, state.viewport)

    stem = "" if kind == "sphere" else f"{Path(state.scene_editor.model.source).stem}-"
    request = PathRequest("Save a template", "save", start, STILL_SUFFIXES, f"{stem}{kind}.png")
    state.picker.ask(request)


def _begin_export(state: WindowState, *, turntable: bool) -> None:
    size, suffix = (DEFAULT_SIZE, ".mp4") if turntable else (state.viewport, ".png")
    first = exports.Export(turntable, size, suffix)
    state.export = state.last_exports.get(turntable, first)


def _can_export(state: WindowState) -> bool:
    return exports.TOPIC not in state.scene_editor.tasks.running and not state.picker.waiting


def _frame(state: WindowState) -> None:
    state.scene_editor.orbit = state.scene_editor.orbit.framed()


def _look_from(yaw: float, pitch: float, state: WindowState) -> None:
    state.scene_editor.orbit = replace(state.scene_editor.orbit, yaw=yaw, pitch=pitch)
    state.scene_editor.spinning = False


def _switch_projection(state: WindowState) -> None:
    orbit = state.scene_editor.orbit
    state.scene_editor.orbit = replace(orbit, orthographic=not orbit.orthographic)


def _next_guide(step: int, state: WindowState) -> None:
    names = list(GUIDES)
    state.inspect(guide=names[(names.index(state.inspection.guide) + step) % len(names)])


def _next_style(step: int, state: WindowState) -> None:
    state.scene_editor.step_style(step)


def _refines(state: WindowState) -> bool:
    return state.scene_editor.settings.method == "patchmatch"


def switch(
    label: str, keys: str, owner: Callable[[WindowState], object], name: str, icon: str = ""
) -> Command:
    def checked(state: WindowState) -> bool:
        return bool(getattr(owner(state), name))

    return Command(
        label, keys, lambda it: setattr(owner(it), name, not checked(it)), checked, icon=icon
    )


def _inspection(label: str, keys: str, name: str, icon: str) -> Command:
    def checked(state: WindowState) -> bool:
        return bool(getattr(state.inspection, name))

    return Command(
        label, keys, lambda it: it.inspect(**{name: not checked(it)}), checked, icon=icon
    )


def _light(label: str, keys: str, degrees: float) -> Command:
    return Command(
        label,
        keys,
        lambda it: it.scene_editor.turn_light(degrees),
        enabled=lambda it: not it.scene_editor.loaded.is_painting,
    )


def frame_to_photo(state: WindowState, export: exports.Export | None = None) -> None:
    start_frame_as_photo(state.photo_editor, state.scene_editor, state.viewport, export)
    state.photo_mode = True


Menus = dict[str, list[list[Command]]]  # each is a list of groups

QUIT = Command("Quit", "Ctrl+Q", lambda it: setattr(it, "quitting", True))
PHOTO_MODE = switch("Photo mode", "Tab", lambda it: it, "photo_mode")
SIDEBAR = switch("Sidebar", "N", lambda it: it, "sidebar")
HELP = Command("Mouse and keys", "F1", lambda it: setattr(it, "showing_keys", True))
MENUS: Menus = {
    "File": [
        [
            Command("Open…", "Ctrl+O", _open),
            Command("Open a label map…", "", ask_for_labels, enabled=has_uvs),
            Command("Choose the style folder…", "", _choose_folder),
        ],
        [
            Command(
                "Load a look…", "Ctrl+L", lambda it: ask_to_open(it, "Load a look", (".toml",))
            ),
            Command("Save the look…", "Ctrl+S", _save_look),
        ],
        [
            Command(
                "Screenshot…",
                "Ctrl+P",
                partial(_begin_export, turntable=False),
                enabled=_can_export,
                icon=icons.ICON_FA_CAMERA,
            ),
            Command(
                "Turntable…",
                "Ctrl+E",
                partial(_begin_export, turntable=True),
                enabled=_can_export,
                icon=icons.ICON_FA_FILM,
            ),
        ],
        [
            Command(
                "Use this frame as the photo", "Ctrl+F", frame_to_photo, icon=icons.ICON_FA_IMAGE
            )
        ],
        [QUIT],
    ],
    "View": [
        [
            Command("Frame the model", "F", _frame, icon=icons.ICON_FA_EXPAND),
            switch(
                "Auto-rotate", "R", lambda it: it.scene_editor, "spinning", icons.ICON_FA_ROTATE
            ),
            Command(
                "Orthographic",
                "5",
                _switch_projection,
                lambda it: it.scene_editor.orbit.orthographic,
                icon=icons.ICON_FA_CUBE,
            ),
            switch("Play", "Space", lambda it: it.scene_editor.playback, "playing"),
        ],
        [
            Command("Front", "1", partial(_look_from, 0, 0)),
            Command("Back", "Ctrl+1", partial(_look_from, 180, 0)),
            Command("Right", "3", partial(_look_from, 90, 0)),
            Command("Left", "Ctrl+3", partial(_look_from, -90, 0)),
            Command("Top", "7", partial(_look_from, 0, 90)),
            Command("Bottom", "Ctrl+7", partial(_look_from, 0, -90)),
        ],
        [
            _inspection("Compare with MatCap", "M", "split", icons.ICON_FA_TABLE_COLUMNS),
            _inspection("Frame times", "T", "timed", icons.ICON_FA_STOPWATCH),
            Command("Next guide", "G", partial(_next_guide, 1)),
            Command("Previous guide", "Shift+G", partial(_next_guide, -1)),
        ],
        [
            PHOTO_MODE,
            SIDEBAR,
            switch("Lower resolution while moving", "", lambda it: it, "drafts"),
        ],
    ],
    "Look": [
        [
            Command("Next style", "Right", partial(_next_style, 1)),
            Command("Previous style", "Left", partial(_next_style, -1)),
        ],
        [
            Command(
                "Clear the selected segments' style",
                "Delete",
                lambda it: it.scene_editor.loader.unassign(it.scene_editor.selected),
                enabled=lambda it: bool(
                    it.scene_editor.selected & it.scene_editor.loaded.assigned.keys()
                ),
            ),
            Command(
                "Clear every segment's style",
                "",
                lambda it: it.scene_editor.loader.unassign(it.scene_editor.scene.segments),
                enabled=lambda it: bool(it.scene_editor.loaded.assigned),
            ),
        ],
        [
            _light("Turn the light anticlockwise", "[", _LIGHT_STEP),
            _light("Turn the light clockwise", "]", -_LIGHT_STEP),
        ],
        [
            Command(
                "Refine",
                "P",
                lambda it: it.scene_editor.change(method="blit" if _refines(it) else "patchmatch"),
                _refines,
                icon=icons.ICON_FA_WAND_MAGIC_SPARKLES,
            ),
            Command(
                "Reset the settings",
                "",
                lambda it: setattr(it.scene_editor, "settings", BlitSettings()),
            ),
        ],
    ],
    "Paint": [
        [
            Command(
                "Template of this view…",
                "Ctrl+T",
                partial(_save_template, "view"),
                enabled=_can_export,
                icon=icons.ICON_FA_PAINTBRUSH,
            ),
            Command(
                "Template of the unwrap…",
                "Ctrl+U",
                partial(_save_template, "unwrap"),
                enabled=lambda it: _can_export(it) and has_uvs(it),
            ),
            Command(
                "Template of a sphere…", "", partial(_save_template, "sphere"), enabled=_can_export
            ),
        ]
    ],
    "Help": [[HELP]],
}
