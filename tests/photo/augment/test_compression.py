import numpy as np
import pytest
from scipy import ndimage

from realtime_style.photo.augment import compression


def hill(side):
    radii = np.hypot(*(np.indices((side, side)) / side - 0.5))
    return (1.1 - 1.2 * radii).clip(0, 1).astype(np.float32)


def test_hysteresis_takes_whole_regions_that_reach_the_extreme_but_no_specks():
    values = np.zeros((1000, 1500), np.float32)
    values[:9, :9], values[4, 4] = 0.9, 0.97
    values[20:40, 20:40] = 0.95
    values[50:54, 50:55] = 1  # 20 pixels
    values[60:63, 60:67] = 1  # 21
    wanted = np.zeros(values.shape, bool)
    wanted[:9, :9] = wanted[60:63, 60:67] = True
    assert np.array_equal(compression.select(values, 0.82, 0.96), wanted)


def test_the_solve_is_the_least_squares_fit_to_equation_5():
    excess = np.zeros((12, 13))
    excess[2:10, 1:11] = np.random.default_rng(0).uniform(0.01, 0.18, (8, 10))
    excess[5, 5] = 0
    inside = excess > 0
    basis = np.eye(excess.size).reshape(*excess.shape, -1)[..., inside.ravel()]
    differences = np.vstack(
        [np.diff(basis, axis=axis).reshape(-1, inside.sum()) for axis in (0, 1)]
    )
    gradients = differences @ excess[inside]
    alpha = 0.2 * np.sqrt((differences != 0).T @ gradients**2 / 2).mean()
    wanted = np.sign(gradients) * alpha**0.2 * np.abs(gradients) ** 0.8
    fitted = np.linalg.lstsq(differences, wanted, rcond=None)[0]
    result = compression.attenuated(excess)
    np.testing.assert_allclose(result[inside], fitted, atol=1e-9)
    assert not result[~inside].any()


def test_a_highlight_is_dimmed_with_no_step_at_its_rim():
    values = hill(120)
    selected = compression.select(values, 0.82, 0.96)
    dimmed = values - compression.dimming(values, 0.82, selected)
    assert 0.9 < dimmed.max() < 0.96
    assert dimmed[selected].min() >= 0.82
    assert np.array_equal(dimmed[~selected], values[~selected])
    assert np.abs(np.diff(dimmed)).max() <= np.abs(np.diff(values)).max() + 1e-6


def test_a_region_that_is_solved_smaller_comes_out_much_the_same(monkeypatch):
    ripples = ndimage.gaussian_filter(np.random.default_rng(0).normal(0, 0.05, (300, 300)), 3)
    values = (hill(300) + ripples).astype(np.float32)
    inputs = values, 0.82, compression.select(values, 0.82, 0.96)
    whole = compression.dimming(*inputs)
    monkeypatch.setattr(compression, "_MOST_UNKNOWNS", 2000)
    assert whole.max() > 0.04
    assert compression.dimming(*inputs) == pytest.approx(whole, abs=0.012)
