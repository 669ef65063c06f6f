import numpy as np

from realtime_style.render.settings import BlitSettings
from realtime_style.styles.seeds import seed_shift


def test_screen_motion_ignores_time(draw, octopus):
    first = draw(octopus, motion="screen").read()
    assert np.array_equal(first, draw(octopus, motion="screen", time=3.7).read())


def test_boil_holds_each_arrangement_for_a_beat(draw, octopus):
    first, held, second = (
        draw(octopus, motion="boil", boil_rate=4, time=time).read() for time in (0, 0.24, 0.25)
    )
    assert np.array_equal(first, held)
    assert (first != second).any(axis=-1)[first[..., 3] > 0].mean() > 0.5


def test_boil_changes_the_set_number_of_times_a_second():
    settings = BlitSettings(motion="boil", boil_rate=10)
    shifts = [seed_shift(settings, frame / 30) for frame in range(300)]
    assert len(set(shifts)) == 100
    assert shifts == [shift for shift in shifts[::3] for _ in range(3)]


def test_the_seed_changes_the_strokes_and_not_the_shape(draw, octopus):
    first, second = (draw(octopus, seed=seed).read() for seed in (0, -(10**30)))
    assert np.array_equal(first[..., 3], second[..., 3])
    assert (first != second).any(axis=-1)[first[..., 3] > 0].mean() > 0.5
