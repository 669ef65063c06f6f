"""Every action of photo mode, declared once for the menus, the toolbar, the keys and their list."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from imgui_bundle import icons_fontawesome_6 as icons
from imgui_bundle import imgui

from realtime_style.files.images.stills import STILL_SUFFIXES
from realtime_style.viewer.library import IMAGE_SUFFIXES
from realtime_style.viewer.photo.easel import RUN, SAVE, View
from realtime_style.viewer.photo.methods import DEFAULTS, Method
from realtime_style.viewer.ui.commands import (
    HELP,
    PHOTO_MODE,
    QUIT,
    SIDEBAR,
    Command,
    Menus,
    frame_to_photo,
)
from realtime_style.viewer.ui.photo.panes import Sight, split_header
from realtime_style.viewer.ui.picker import Question
from realtime_style.viewer.ui.state import State

METHOD_KEYS = {method: f"Ctrl+{number}" for number, method in enumerate(DEFAULTS, 1)}


def ask_for_photo(state: State) -> None:
    state.picker.ask(Question("Open a photo", "open", state.easel.open_photo, IMAGE_SUFFIXES))


def ask_for_painting(state: State) -> None:
    state.picker.ask(Question("Add a painting", "open", state.easel.open_painting, IMAGE_SUFFIXES))


def _save(state: State) -> None:
    easel = state.easel
    if (result := easel.result) is not None:
        then = partial(easel.save, result, spared=state.studio.files)
        name = f"{Path(result.recipe.photo.name).stem}-{easel.method}.png"
        state.picker.ask(Question("Save the result", "save", then, STILL_SUFFIXES, name))


def _can_save(state: State) -> bool:
    return state.easel.result is not None and SAVE not in state.easel.tasks.running


def _zoom(state: State, *, whole: bool) -> None:
    """The pane under the pointer, or else the photo's."""
    panes, easel, pointer = state.panes, state.easel, imgui.get_mouse_pos()
    on_painting = panes.painting_box.holds(*pointer) and not imgui.is_any_item_active()
    source = easel.painting if on_painting and easel.painting else easel.sheet.photo
    if source is not None:
        lens = panes.lens(source)
        box = split_header(panes.painting_box if on_painting else panes.photo_box)[1]
        about = Sight(lens, box).pointer if box.holds(*pointer) else None
        panes.lenses[source] = lens.fitted() if whole else lens.at_zoom(1, about)


def _view(label: str, keys: str, view: View, otherwise: View) -> Command:
    """Choosing it again goes to `otherwise`."""
    return Command(
        label,
        keys,
        lambda it: it.easel.show(otherwise if it.easel.view == view else view),
        lambda it: it.easel.view == view,
        lambda it: view in it.easel.views,
    )


def _toggle_regions(state: State) -> None:
    easel = state.easel
    easel.show(easel.views[-1] if easel.view == "regions" else "regions")


def _method(method: Method) -> Command:
    return Command(
        method.title(),
        METHOD_KEYS[method],
        lambda it: setattr(it.easel, "method", method),
        lambda it: it.easel.method == method,
    )


def _step_sample(step: int, state: State) -> None:
    easel = state.easel
    samples = easel.sheet.samples
    index = samples.index(easel.selected) + step if easel.selected else min(step, 0)
    easel.select(samples[index % len(samples)].number)


def _step_painting(step: int, state: State) -> None:
    easel = state.easel
    paintings = easel.sheet.paintings
    easel.show_painting(paintings[(paintings.index(easel.painting) + step) % len(paintings)])


def _delete(state: State) -> None:
    if sample := state.easel.selected:
        state.easel.remove_sample(sample.number)


def _has_samples(state: State) -> bool:
    return bool(state.easel.sheet.samples)


def _has_paintings(state: State) -> bool:
    return bool(state.easel.sheet.paintings)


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
                lambda it: it.easel.history.undo(),
                enabled=lambda it: bool(it.easel.history.past),
                icon=icons.ICON_FA_ROTATE_LEFT,
            ),
            Command(
                "Redo",
                "Ctrl+Shift+Z",
                lambda it: it.easel.history.redo(),
                enabled=lambda it: bool(it.easel.history.future),
                icon=icons.ICON_FA_ROTATE_RIGHT,
            ),
        ],
        [
            Command("Next sample", "Down", partial(_step_sample, 1), enabled=_has_samples),
            Command("Previous sample", "Up", partial(_step_sample, -1), enabled=_has_samples),
            Command(
                "Delete the sample", "Delete", _delete, enabled=lambda it: bool(it.easel.selected)
            ),
            Command(
                "Adopt the automatic samples",
                "A",
                lambda it: it.easel.adopt(),
                enabled=lambda it: bool(it.easel.automatic),
            ),
            Command(
                "Free every region",
                "",
                lambda it: it.easel.history.record(it.easel.sheet.unassigned()),
                enabled=lambda it: any(sample.points for sample in it.easel.sheet.samples),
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
                lambda it: it.easel.view == "regions",
                lambda it: "regions" in it.easel.views,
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
                "Run", "Enter", lambda it: it.easel.run(), enabled=lambda it: bool(it.easel.recipe)
            ),
            Command(
                "Cancel the run",
                "Shift+Escape",
                lambda it: it.easel.tasks.cancel(RUN),
                enabled=lambda it: RUN in it.easel.tasks.running,
            ),
        ],
        [Command("Reset the settings", "", lambda it: it.easel.reset_settings())],
    ],
    "Help": [[HELP]],
}
