import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from h2map.figures.scale import class_breaks, diverging_scale, make_scale


@given(st.lists(st.integers(-(10**6), 10**8).map(lambda n: n / 1000), min_size=1, max_size=60))
def test_breaks_rise_and_cover_all_values_in_few_classes(values):
    breaks = class_breaks(values)
    assert (np.diff(breaks) > 0).all() and 2 <= len(breaks) <= 21
    slack = 1e-8 * (breaks[-1] - breaks[0])
    assert breaks[0] - slack <= min(values) and max(values) <= breaks[-1] + slack


def test_a_few_dear_regions_do_not_flatten_the_rest():
    usual, dear = np.linspace(5, 7, 300), np.linspace(9.5, 11.5, 33)
    scale = make_scale([*usual, *dear, np.nan], "viridis")
    assert len(set(scale.classify(usual))) >= 6
    assert scale.classify(dear).min() > scale.classify(usual).max()


def test_values_beyond_given_breaks_get_an_open_class():
    scale = make_scale([4, 5.5, 12], "viridis", [5, 6, 7])
    assert scale.labels == ["", "5", "6", "7", ""]
    assert list(scale.classify([4, 5.5, 12])) == [0, 1, 3]


def test_one_extreme_region_flattens_neither_the_bulk_nor_the_dear_ones():
    usual, dear = np.linspace(52, 58, 300), np.linspace(90, 110, 33)
    scale = make_scale([*usual, *dear, 4000], "viridis")
    assert len(set(scale.classify(usual))) >= 5 and len(set(scale.classify(dear))) >= 2
    assert scale.classify([4000])[0] > scale.classify(dear).max()


def test_changes_of_one_sign_get_few_enough_shades_to_tell_apart():
    changes = -np.array([*np.linspace(0.45, 1.15, 300), *np.linspace(1.3, 1.8, 30), 3.3])
    assert 5 <= len(diverging_scale(changes).colours) <= 9
