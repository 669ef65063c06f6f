"""Every function that takes a label map must find the same labels in it."""

import io

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFilter

import realtime_style as rs
from realtime_style.scene.scene import contents_of
from tests import shapes
from tests.render.portraits.sitters import painting

PIXELS, LANDMARKS = painting()
SIZE = PIXELS.shape[1::-1]
BRIGHT = (220, 30, 30), (30, 200, 60), (40, 60, 230)
CLOSE = (200, 60, 60), (200, 130, 60), (40, 60, 230)  # The release's portraits merged two of them.
NEARLY_ALIKE = (200, 60, 60), (200, 80, 60), (40, 60, 230)
DOT = (250, 240, 20)


def drawn(dot=0):
    """Ids at four times the size: a background, two shapes, and a square of `dot` pixels."""
    image = Image.new("L", (4 * SIZE[0], 4 * SIZE[1]))
    draw = ImageDraw.Draw(image)
    draw.ellipse((30, 40, 330, 300), 1)
    draw.polygon([(200, 150), (460, 230), (250, 470)], 2)
    if dot:
        draw.rectangle((40, 400, 39 + 4 * dot, 399 + 4 * dot), 3)
    return np.asarray(image)


def hard(colours, dot=0):
    return Image.fromarray(np.array([*colours, DOT], np.uint8)[drawn(dot)[2::4, 2::4]])


def soft(colours, dot=0, samples=4):
    step = 4 // samples
    ids = drawn(dot)[step // 2 :: step, step // 2 :: step]
    return Image.fromarray(np.array([*colours, DOT], np.uint8)[ids]).reduce(samples)


def jpeg(image, quality):
    data = io.BytesIO()
    image.save(data, "JPEG", quality=quality)
    return Image.open(data)


def opaque_alpha(image):
    image.putalpha(200)
    return image


# Each map, and the side of its dot.
MAPS = {
    "clean": (hard(CLOSE), 0),
    "ids": (Image.fromarray(drawn(3)[2::4, 2::4]), 3),
    "antialiased": (soft(CLOSE), 0),
    "antialiased in few steps": (soft(BRIGHT, samples=2), 0),
    "antialiased grey": (soft([(0,) * 3, (250,) * 3, (70,) * 3]).convert("L"), 0),
    "antialiased, nearly alike": (soft(NEARLY_ALIKE), 0),
    "blurred": (soft(BRIGHT).filter(ImageFilter.GaussianBlur(2)), 0),
    "JPEG": (jpeg(soft(CLOSE), 90), 0),
    "coarse JPEG": (jpeg(soft(BRIGHT), 50), 0),
    "JPEG of a mask": (jpeg(hard([(0,) * 3, (255,) * 3, (128,) * 3]).convert("L"), 98), 0),
    "JPEG of hard edges": (jpeg(hard(BRIGHT), 90), 0),
    "palette": (hard(CLOSE).quantize(), 0),
    "antialiased palette": (soft(BRIGHT).quantize(16), 0),
    "alpha": (opaque_alpha(soft(CLOSE)), 0),
    "tiny region": (hard(BRIGHT, 3), 3),
    "small antialiased region": (soft(BRIGHT, 5), 5),
    "small region in a JPEG": (jpeg(soft(BRIGHT, 14), 90), 14),
}


def on_a_mesh(labels, renderer):
    return contents_of(shapes.uv_sheet().with_segments(labels)).segmentation.labels


def as_a_guide(labels, renderer):
    style = rs.load_guided_style(PIXELS, labels, weights=["segments"])
    return renderer.synthesize(style, labels).read_guide("segment")


def in_a_portrait(labels, renderer):
    style = rs.load_portrait_style(PIXELS, LANDMARKS, segments=labels)
    ids = renderer.portrait(PIXELS, LANDMARKS, style, segments=labels).read_guide("segment")
    assert len(np.unique(ids)) == len(style.segments) == len(set(style.segments))
    return ids


def as_regions(labels, renderer):
    pytest.importorskip("skimage")
    from realtime_style.photo.brushwork.regions import regions_of

    return regions_of(np.full((*PIXELS.shape[:2], 4), 255, np.uint8), rs.PaintSettings(), labels)


READERS = on_a_mesh, as_a_guide, in_a_portrait, as_regions


@pytest.fixture(scope="module")
def renderer():
    with rs.Renderer(SIZE) as renderer:
        yield renderer


def assert_same_areas(found, meant):
    assert len(np.unique(found)) == len(np.unique(meant))
    main = np.array([np.median(found[meant == label]) for label in np.unique(meant)])
    assert len(set(main)) == len(main)
    assert (main[meant] != found).mean() < 0.02


@pytest.mark.parametrize("read", READERS)
@pytest.mark.parametrize("kind", MAPS)
def test_all_find_the_labels_that_were_drawn(renderer, kind, read):
    labels, dot = MAPS[kind]
    assert_same_areas(read(labels, renderer), drawn(dot)[2::4, 2::4])


@pytest.mark.parametrize("read", READERS)
def test_black_paint_and_a_transparent_background_are_kept_apart(renderer, read):
    colours = np.array([(0, 0, 0, 0), (0, 0, 0, 255), (200, 60, 60, 255)], np.uint8)
    layer = Image.fromarray(colours[drawn()]).reduce(4)
    assert_same_areas(read(layer, renderer), drawn()[2::4, 2::4])


@pytest.mark.parametrize("read", [on_a_mesh, in_a_portrait, as_regions])
def test_a_faint_layer_counts_as_painted(renderer, read):
    colours = np.array([(0, 0, 0, 0), (*BRIGHT[0], 90), (*BRIGHT[1], 90)], np.uint8)
    ids = drawn()[2::4, 2::4]
    assert_same_areas(read(Image.fromarray(colours[ids]), renderer), ids)


@pytest.mark.parametrize("read", READERS)
def test_rounding_by_premultiplied_alpha_makes_no_label(renderer, read):
    colours = np.array([(0, 0, 0, 0), (128, 0, 0, 255), (128, 0, 0, 255)], np.uint8)
    layer = Image.fromarray(colours[drawn()]).reduce(4)
    assert {127, 128} <= set(np.unique(layer.getchannel(0)))
    assert_same_areas(read(layer, renderer), drawn()[2::4, 2::4].clip(0, 1))


@pytest.mark.parametrize("read", [as_a_guide, in_a_portrait])
@pytest.mark.parametrize("line", [100, 203], ids=["between its sides", "close to one side"])
def test_a_hard_line_keeps_its_id_though_a_soft_edge_could_have_it(renderer, read, line):
    ids = np.sign(np.indices(SIZE[::-1])[1] - 50) + 1
    assert_same_areas(read(np.array([0, line, 200], np.uint8)[ids], renderer), ids)


def test_a_gradient_has_the_bands_that_the_release_gave_it():
    y, x = np.indices(SIZE[::-1])
    ramp = np.dstack([x * 2, y // 2, 0 * x]).astype(np.uint8)
    bands = shapes.uv_sheet().with_segments(ramp).segments
    assert (len(bands), *bands[:3]) == (12, "#e04000", "#064600", "#680500")
    bands = rs.load_portrait_style(PIXELS, LANDMARKS, segments=ramp).segments
    assert bands == ("#000000", "#700000", "#e00000")


def test_a_portrait_warns_of_more_labels_than_it_can_hold():
    ids = np.indices(SIZE[::-1])[1] * 40 // SIZE[0]
    with pytest.warns(rs.StyleWarning, match="has 40 labels; all but the 32 commonest"):
        assert len(rs.load_portrait_style(PIXELS, LANDMARKS, segments=ids).segments) == 32


def test_labels_that_fade_into_each_other_are_no_more_than_were_painted(data):
    labels = Image.open(data / "analogies" / "facestyle" / "source_Gseg.png")
    points = LANDMARKS * np.divide(labels.size, SIZE)
    assert len(rs.load_portrait_style(labels, points, segments=labels).segments) == 8
