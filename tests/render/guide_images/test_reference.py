"""Each pass against tests/reference/guided.py."""

import numpy as np
import pytest

import realtime_style as rs
from realtime_style.gpu.objects import read_texture
from realtime_style.render.frame import state_of
from realtime_style.render.guides.buffers import unpack_xy
from realtime_style.render.styles.guide_images import LookupBuffers
from realtime_style.styles.guide_images.style import guided_exemplar, load_guided_style
from tests.reference import guided as reference
from tests.reference.seeds import seed_points
from tests.reference.styleblit import at
from tests.render.guide_images.generated import clouds, noise, stripes

SOURCE, TARGET = (56, 72), (64, 80)


def between_passes(frame, style):
    """The lookups, the expected tones, and the sources in the guide words."""
    buffers = state_of(frame).buffers.part(LookupBuffers)
    with state_of(frame).workspace.working():
        textures = (
            buffers.outputs["lookup"],
            buffers.outputs["baselines"],
            state_of(frame).buffers.guides.words,
        )
        lookups, tones, words = (read_texture(texture)[..., :1].copy() for texture in textures)
    lookups, words = (
        unpack_xy(packed[..., 0]) * (1, -1) + (0, style.size[1] - 1) for packed in (lookups, words)
    )
    return lookups, tones.view(np.uint8), words


def lookup_errors(synthesize, source, target):
    style = load_guided_style(noise(SOURCE), source)
    lookups, _, _ = between_passes(synthesize(style, target), style)
    wanted = guided_exemplar(style).encode(target).vectors
    errors = np.abs(at(guided_exemplar(style).lookup.source.vectors, lookups) - wanted).sum(axis=-1)
    return style, wanted.reshape(errors.size, -1)[::23], errors.ravel()[::23]


@pytest.mark.parametrize("channels", [1, 2, 3])
def test_the_table_gives_the_best_of_the_nearest_cell_that_is_not_empty(synthesize, channels):
    source = clouds(SOURCE, channels) // 7 * 5 + 30  # with holes, and short of both ends
    source = source if channels > 1 else source + noise(SOURCE, 1) % 2
    style, wanted, errors = lookup_errors(synthesize, source, noise(TARGET, channels, 1))
    sources = guided_exemplar(style).lookup.source.vectors.reshape(-1, channels)
    least, most = reference.table_errors(
        sources, wanted, 1 / guided_exemplar(style).lookup.index.grid.density
    )
    assert ((least - 1e-3 <= errors) & (errors <= most + 1e-3)).all()
    assert (errors > 0).mean() > 0.3
    assert (errors - reference.distances(sources, wanted).min(axis=1)).mean() < 1


def test_the_tree_is_searched_best_bin_first_and_comes_near_exhaustive_search(synthesize):
    source = clouds(SOURCE, 7)
    target = (np.tile(source, (2, 2, 1))[:64, :80] + (noise(TARGET, 7) / 8 - 16)).clip(0, 255)
    style, wanted, errors = lookup_errors(synthesize, source, target.astype(np.uint8))
    assert guided_exemplar(style).lookup.index.grid is None
    expected = [
        reference.tree_error(guided_exemplar(style).lookup.index, vector) for vector in wanted
    ]
    assert np.isclose(errors, expected, atol=1e-3).mean() > 0.97  # equal bounds round either way
    sources = guided_exemplar(style).lookup.source.vectors.reshape(-1, 7)
    exhaustive = reference.distances(sources, wanted).min(axis=1)
    assert errors.mean() < 1.05 * exhaustive.mean()


@pytest.mark.parametrize("channels", [3, 6])
def test_tones_blocks_and_chunks(synthesize, channels):
    sources = [clouds(SOURCE, channels), stripes(SOURCE, 24, 2)]
    targets = [clouds(TARGET, channels, 1), stripes(TARGET, 30, 2, slant=1)]
    style = load_guided_style(clouds(SOURCE, 3, 2), sources)
    look = {"threshold": 60.05, "levels": 5, "seed": 3}
    frame = synthesize(style, targets, **look)
    lookups, tones, own = between_passes(frame, style)
    assert (
        np.abs(tones - reference.expected_tones(guided_exemplar(style).lookup.tones, lookups)).max()
        < 2.5
    )

    weighted = [guides[0] * (3 / channels) for guides in (sources, targets)]
    problem = reference.Problem(
        weighted[0],
        sources[1],
        guided_exemplar(style).lookup.tones,
        weighted[1],
        targets[1],
        lookups,
        tones,
    )
    assert np.array_equal(own, problem.seed_sources(look["threshold"]))
    assert 0.05 < (own != lookups).any(axis=-1).mean() < 0.9

    seeds = seed_points(rs.BlitSettings(**look), TARGET[0])
    expected = problem.chunks(own, look["threshold"], look["levels"], seeds)
    assert np.array_equal(frame.read_source_coords(), expected)
    assert (expected != own).any(axis=-1).mean() > 0.3
