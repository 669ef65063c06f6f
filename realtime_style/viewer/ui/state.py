"""The state that the panels share."""

from dataclasses import dataclass, field, replace
from typing import Any

from realtime_style.core.arrays import Size
from realtime_style.viewer.editor import SceneEditor
from realtime_style.viewer.exports import Export
from realtime_style.viewer.photo.editor import PhotoEditor
from realtime_style.viewer.presenter import Inspection, Presenter
from realtime_style.viewer.ui.photo.panes import PaneState
from realtime_style.viewer.ui.picker import PathPicker
from realtime_style.viewer.ui.widgets import Box


@dataclass
class WindowState:
    scene_editor: SceneEditor
    presenter: Presenter
    photo_editor: PhotoEditor
    photo_mode: bool = False
    panes: PaneState = field(default_factory=PaneState)
    picker: PathPicker = field(default_factory=PathPicker)
    inspection: Inspection = field(default_factory=Inspection)
    viewport: Size = (1, 1)  # in pixels
    divider: float = 0.5  # of the split view, as a share of the width
    sidebar: bool = True
    folded: set[str] = field(default_factory=set)  # sections of the sidebar
    drafts: bool = True
    moved_at: float = -1  # when the wheel last turned or the window last changed size
    dragged: float = 0  # how far the pointer has gone since the press on the picture
    revealed: int | None = None  # a segment that its list should scroll to
    segments_box: Box | None = None  # an image that is dropped here is a label map
    export: Export | None = None  # the one whose dialog is open
    last_exports: dict[bool, Export] = field(default_factory=dict)  # by `turntable`
    showing_keys: bool = False
    quitting: bool = False

    def inspect(self, **values: Any) -> None:
        self.inspection = replace(self.inspection, **values)
