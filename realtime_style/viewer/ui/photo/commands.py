"""Every action of photo mode, declared once for the menus, the toolbar, the keys and their list."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from imgui_bundle import icons_fontawesome_6 as icons
from imgui_bundle import imgui

from realtime_style.files.images.stills import STILL_SUFFIXES
from realtime_style.viewer.library import IMAGE_SUFFIXES
from realtime_style.viewer.photo.editor import RUN, SAVE, PhotoView
from realtime_style.viewer.photo.methods import DEFAULTS, PhotoMethod
from realtime_style.viewer.ui.commands import (
    HELP,
    PHOTO_MODE,
    QUIT,
    SIDEBAR,
    Command,
    Menus,
    frame_to_photo,
)
from realtime_style.viewer.ui.photo.panes import PlacedPicture, split_header
from realtime_style.viewer.ui.picker import PathRequest
from realtime_style.viewer.ui.state import WindowState

METHOD_KEYS = {method: f"Ctrl+{number}" for number, method in enumerate(DEFAULTS, 1)}


def ask_for_photo(state: WindowState) -> None:
    state.picker.ask(
        PathRequest("Open a photo", "open", state.photo_editor.open_photo, IMAGE_SUFFIXES)
    )


def ask_for_painting(state: WindowState) -> None:
    state.picker.ask(
        PathRequest("Add a painting", "open", state.photo_editor.open_painting, IMAGE_SUFFIXES)
    )


def _save(state: WindowState) -> None:
    editor = state.photo_editor
    if (result := editor.result) is not None:
        then = partial(editor.save, result, spared=state.scene_editor.files)
        name = f"{Path(result.call.photo.name).stem}-{editor.method}.png"
        state.picker.ask(PathRequest("Save the result", "save", then, STILL_SUFFIXES, name))


def _can_save(state: WindowState) -> bool:
    return state.photo_editor.result is not None and SAVE not in state.photo_editor.tasks.running


def _zoom(state: WindowState, *, whole: bool) -> None:
    """The pane under the pointer, or else the photo's."""
    panes, editor, pointer = state.panes, state.photo_editor, imgui.get_mouse_pos()
    on_painting = panes.painting_box.holds(*pointer) and not imgui.is_any_item_active()
    source = editor.painting if on_painting and editor.painting else editor.document.photo
    if source is not None:
        transform = panes.transform(source)
        box = split_header(panes.painting_box if on_painting else panes.photo_box)[1]
        about = PlacedPicture(transform, box).pointer if box.holds(*pointer) else None
        panes.transforms[source] = transform.fitted() if whole else transform.at_zoom(1, about)


def _view(label: str, keys: str, view: PhotoView, otherwise: PhotoView) -> Command:
    """Choosing it again goes to `otherwise`."""
    return Command(
        label,
        keys,
        lambda it: it.photo_editor.show(otherwise if it.photo_editor.view == view else view),
        lambda it: it.photo_editor.view == view,
        lambda it: view in it.photo_editor.views,
    )


def _toggle_regions(state: WindowState) -> None:
    editor = state.photo_editor
    editor.show(editor.views[-1] if editor.view == "regions" else "regions")


def _method(method: PhotoMethod) -> Command:
    return Command(
        method.title(),
        METHOD_KEYS[method],
        lambda it: setattr(it.photo_editor, "method", method),
        lambda it: it.photo_editor.method == method,
    )


def _step_sample(step: int, state: WindowState) -> None:
    editor = state.photo_editor
    samples = editor.document.samples
    index = samples.index(editor.selected) + step if editor.selected else min(step, 0)
    editor.select(samples[index % len(samples)].number)


def _step_painting(step: int, state: WindowState) -> None:
    editor = state.photo_editor
    paintings = editor.document.paintings
    editor.show_painting(paintings[(paintings.index(editor.painting) + step) % len(paintings)])


def _delete(state: WindowState) -> None:
    if sample := state.photo_editor.selected:
        state.photo_editor.remove_sample(sample.number)


def _has_samples(state: WindowState) -> bool:
    return bool(state.photo_editor.document.samples)


def _has_paintings(state: WindowState) -> bool:
    return bool(state.photo_editor.document.paintings)


SAVE_RESULT = Command(
    "Save the result…", "Ctrl+S", _save, enabled=_can_save, icon=icons.ICON_FA_FLOPPY_DISK
)
PHOTO_MENUS: Menus = {
    "File": [
        [
            Command("Open a photo…", "Ctrl+O", ask_for_photo, icon=icons.ICON_FA_FOLDER_OPEN),
            Command("Add a painting…", "Ctrl+Shift+O", ask_for_painting),
            Command(
                "Use the 3D frame as the photo", "Ctrl+F", frame_to_photo, icon=icons.ICON_FA_CUBE
            ),
        ],
        [SAVE_RESULT],
        [QUIT],
    ],
    "Edit": [
        [
            Command(
                "Undo",
                "Ctrl+Z",
                lambda it: it.photo_editor.history.undo(),
                enabled=lambda it: bool(it.photo_editor.history.past),
                icon=icons.ICON_FA_ROTATE_LEFT,
            ),
            Command(
                "Redo",
                "Ctrl+Shift+Z",
                lambda it: it.photo_editor.history.redo(),
                enabled=lambda it: bool(it.photo_editor.history.future),
                icon=icons.ICON_FA_ROTATE_RIGHT,
            ),
        ],
        [
            Command("Next sample", "Down", partial(_step_sample, 1), enabled=_has_samples),
            Command("Previous sample", "Up", partial(_step_sample, -1), enabled=_has_samples),
            Command(
                "Delete the sample",
                "Delete",
                _delete,
                enabled=lambda it: bool(it.photo_editor.selected),
            ),
            Command(
                "Adopt the automatic samples",
                "A",
                lambda it: it.photo_editor.adopt(),
                enabled=lambda it: bool(it.photo_editor.automatic),
            ),
            Command(
                "Free every region",
                "",
                lambda it: it.photo_editor.history.record(it.photo_editor.document.unassigned()),
                enabled=lambda it: any(
                    sample.points for sample in it.photo_editor.document.samples
                ),
            ),
        ],
    ],
    "View": [
        [
            Command("Fit", "F", partial(_zoom, whole=True), icon=icons.ICON_FA_EXPAND),
            Command(
                "Pixels 1:1", "1", partial(_zoom, whole=False), icon=icons.ICON_FA_MAGNIFYING_GLASS
            ),
        ],
        [
            Command(
                "Regions",
                "R",
                _toggle_regions,
                lambda it: it.photo_editor.view == "regions",
                lambda it: "regions" in it.photo_editor.views,
            ),
            _view("Before or after", "B", "after", "before"),
            _view("Split", "C", "split", "after"),
        ],
        [
            Command("Next painting", "Right", partial(_step_painting, 1), enabled=_has_paintings),
            Command(
                "Previous painting", "Left", partial(_step_painting, -1), enabled=_has_paintings
            ),
        ],
        [PHOTO_MODE, replace(SIDEBAR, label="Sidebar and painting")],
    ],
    "Method": [
        [_method(it) for it in DEFAULTS],
        [
            Command(
                "Run",
                "Enter",
                lambda it: it.photo_editor.run(),
                enabled=lambda it: bool(it.photo_editor.call),
            ),
            Command(
                "Cancel the run",
                "Shift+Escape",
                lambda it: it.photo_editor.tasks.cancel(RUN),
                enabled=lambda it: RUN in it.photo_editor.tasks.running,
            ),
        ],
        [Command("Reset the settings", "", lambda it: it.photo_editor.reset_settings())],
    ],
    "Help": [[HELP]],
}
