"""The window and its panels, drawn with Dear ImGui. The main loop is in `app`."""

try:
    import imgui_bundle  # noqa: F401 (before glfw, which otherwise loads a second GLFW library)
except ModuleNotFoundError as error:
    if error.name != "imgui_bundle":
        raise
    raise ModuleNotFoundError(
        "the viewer needs imgui-bundle, which is not installed; on a Mac it needs macOS 14 or later"
    ) from error
