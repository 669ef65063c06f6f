from realtime_style.gpu import shaders
from realtime_style.gpu.snippets import snippet

SOURCE = """// A comment that names unused().
const float HALF[2] = float[](
    0.5, 5e-1);
uniform float unused_too;
uniform vec2 size;  // in pixels

struct Box {
    vec2 size;
};

float unused() { return unused_too; }

float area(Box box) {
    return box.size.x * HALF[0];
}

float area(
    vec2 sides
) {

    return area(Box(sides));
}

float open() { return area(size); }
"""
EXPECTED = """const float rs_HALF[2] = float[](
    0.5, 5e-1);
uniform vec2 rs_size;
struct rs_Box {
    vec2 rs_size;
};
float rs_area(rs_Box box) {
    return box.rs_size.x * rs_HALF[0];
}
float rs_area(
    vec2 sides
) {
    return rs_area(rs_Box(sides));
}
float open() { return rs_area(rs_size); }
"""


def test_what_is_used_is_kept_and_prefixed(tmp_path, monkeypatch):
    (tmp_path / "a.glsl").write_text(SOURCE)
    monkeypatch.setattr(shaders, "resource_path", lambda _, name: tmp_path / name)
    assert snippet("a.glsl", ["open"]) == EXPECTED
