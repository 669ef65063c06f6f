"""The window and its panels.

app.py       the loop                    window.py    GLFW, OpenGL and Dear ImGui
state.py     what the panels share       commands.py  each action, with its key
bars.py      menus, toolbar, status      viewport.py  the picture, and the mouse on it
overlays.py  notices, times, timeline    sidebar.py   gallery.py, dial.py, settings_panel.py
picker.py    file dialogs                dialogs.py   export, keys
theme.py     fonts, colours, scale       widgets.py   small shared pieces
keys.py      key presses as text         modes.py     what keys and drops go to
divider.py   of a split view             setting_rows.py  a widget for each setting
photo/       the panels of photo mode
"""

try:
    import imgui_bundle  # noqa: F401 (before glfw, which otherwise loads a second GLFW library)
except ModuleNotFoundError as error:
    if error.name != "imgui_bundle":
        raise
    raise ModuleNotFoundError(
        "the viewer needs imgui-bundle, which is not installed; on a Mac it needs macOS 14 or later"
    ) from error
