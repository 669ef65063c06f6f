"""The commands of photo mode."""

from functools import partial
from pathlib import Path

from imgui_bundle import icons_fontawesome_6 as icons
from imgui_bundle import imgui

from realtime_style.files.images.stills import STILL_SUFFIXES
from realtime_style.viewer.photo.editor import RUN, SAVE, PhotoEditor, PhotoView
from realtime_style.viewer.photo.methods import DEFAULTS
from realtime_style.viewer.ui.commands import Command, Menu, frame_to_photo, setter, toggle
from realtime_style.viewer.ui.photo.panes import PlacedPicture, split_header
from realtime_style.viewer.ui.state import WindowState

METHOD_KEYS = {method: f"Ctrl+{number}" for number, method in enumerate(DEFAULTS, 1)}


def ask_for_photo(state: WindowState) -> None:
    state.picker.open("Open a photo", state.photo_editor.open_photo)


def ask_for_painting(state: WindowState) -> None:
    state.picker.open("Add a painting", state.photo_editor.open_painting)


def save_command(state: WindowState) -> Command:
    editor = state.photo_editor

    def ask() -> None:
        if (result := editor.result) is not None:
            then = partial(editor.save, result, protected=state.scene_editor.files)
            name = f"{Path(result.call.photo.name).stem}-{editor.method}.png"
            state.picker.save("Save the result", then, STILL_SUFFIXES, name)

    enabled = editor.result is not None and SAVE not in editor.tasks.running
    return Command("Save the result…", "Ctrl+S", ask, icons.ICON_FA_FLOPPY_DISK, enabled=enabled)


def photo_menus(state: WindowState) -> dict[str, Menu]:
    open_photo, use_frame = partial(ask_for_photo, state), partial(frame_to_photo, state)
    pictures = [
        Command("Open a photo…", "Ctrl+O", open_photo, icons.ICON_FA_FOLDER_OPEN),
        Command("Add a painting…", "Ctrl+Shift+O", partial(ask_for_painting, state)),
        Command("Use the 3D frame as the photo", "Ctrl+F", use_frame, icons.ICON_FA_CUBE),
    ]
    return {
        "File": [pictures, [save_command(state)]],
        "Edit": _edit_menu(state.photo_editor),
        "View": _view_menu(state),
        "Method": _method_menu(state.photo_editor),
    }


def _edit_menu(editor: PhotoEditor) -> Menu:
    history, samples, selected = editor.history, editor.document.samples, editor.selected
    can_undo, can_redo = bool(history.past), bool(history.future)
    delete = partial(editor.remove_sample, selected.number if selected else None)

    def step_sample(step: int) -> None:
        index = samples.index(selected) + step if selected else min(step, 0)
        editor.select(samples[index % len(samples)].number)

    def free() -> None:
        history.record(editor.document.unassigned())

    can_adopt, can_free = bool(editor.automatic), any(sample.points for sample in samples)
    return [
        [
            Command("Undo", "Ctrl+Z", history.undo, icons.ICON_FA_ROTATE_LEFT, enabled=can_undo),
            Command(
                "Redo", "Ctrl+Shift+Z", history.redo, icons.ICON_FA_ROTATE_RIGHT, enabled=can_redo
            ),
        ],
        [
            Command("Next sample", "Down", partial(step_sample, 1), enabled=bool(samples)),
            Command("Previous sample", "Up", partial(step_sample, -1), enabled=bool(samples)),
            Command("Delete the sample", "Delete", delete, enabled=bool(selected)),
            Command("Adopt the automatic samples", "A", editor.adopt, enabled=can_adopt),
            Command("Free every region", "", free, enabled=can_free),
        ],
    ]


def _view_menu(state: WindowState) -> Menu:
    editor, paintings = state.photo_editor, state.photo_editor.document.paintings
    fit, own_size = partial(_zoom, state, fit=True), partial(_zoom, state, fit=False)

    def view(label: str, keys: str, name: PhotoView, otherwise: PhotoView) -> Command:
        """A command that shows the view `name`, or `otherwise` if that is shown already."""
        shown = editor.view == name
        show = partial(editor.show, otherwise if shown else name)
        return Command(label, keys, show, checked=shown, enabled=name in editor.views)

    def step_painting(step: int) -> None:
        editor.show_painting(paintings[(paintings.index(editor.painting) + step) % len(paintings)])

    can_step = bool(paintings)
    return [
        [
            Command("Fit", "F", fit, icons.ICON_FA_EXPAND),
            Command("Pixels 1:1", "1", own_size, icons.ICON_FA_MAGNIFYING_GLASS),
        ],
        [
            view("Regions", "R", "regions", editor.views[-1]),
            view("Before or after", "B", "after", "before"),
            view("Split", "C", "split", "after"),
        ],
        [
            Command("Next painting", "Right", partial(step_painting, 1), enabled=can_step),
            Command("Previous painting", "Left", partial(step_painting, -1), enabled=can_step),
        ],
        [
            toggle("Photo mode", "Tab", state, "photo_mode"),
            toggle("Sidebar and painting", "N", state, "sidebar"),
        ],
    ]


def _method_menu(editor: PhotoEditor) -> Menu:
    cancel, running = partial(editor.tasks.cancel, RUN), RUN in editor.tasks.running
    methods = [
        Command(name.title(), keys, setter(editor, "method", name), checked=editor.method == name)
        for name, keys in METHOD_KEYS.items()
    ]
    return [
        methods,
        [
            Command("Run", "Enter", editor.run, enabled=bool(editor.call)),
            Command("Cancel the run", "Shift+Escape", cancel, enabled=running),
        ],
        [Command("Reset the settings", "", editor.reset_settings)],
    ]


def _zoom(state: WindowState, *, fit: bool) -> None:
    """Zoom the pane under the pointer, or else the photo's, to fit or to 1:1."""
    panes, editor, pointer = state.panes, state.photo_editor, imgui.get_mouse_pos()
    on_painting = panes.painting_box.holds(*pointer) and not imgui.is_any_item_active()
    picture = editor.painting if on_painting and editor.painting else editor.document.photo
    if picture is not None:
        transform = panes.transform(picture)
        box = split_header(panes.painting_box if on_painting else panes.photo_box)[1]
        about = PlacedPicture(transform, box).pointer if box.holds(*pointer) else None
        panes.transforms[picture] = transform.fitted() if fit else transform.at_zoom(1, about)
