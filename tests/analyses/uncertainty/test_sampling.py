import numpy as np
import pytest
from scipy import stats

from h2map.analyses.uncertainty.sampling import quantiles, sample, shares


def test_each_slice_has_one_draw_and_each_name_and_seed_its_own_order():
    drawn = shares("pv", 50, 3)
    assert sorted((50 * drawn).astype(int)) == list(range(50))
    assert (drawn == shares("pv", 50, 3)).all()
    assert (drawn != shares("wind", 50, 3)).all()
    assert (drawn != shares("pv", 50, 4)).all()


@pytest.mark.parametrize("mode", [2, 3, 6])
def test_quantiles_agree_with_scipy(mode):
    at = np.linspace(0, 1, 21)
    assert quantiles((2, mode, 6), at) == pytest.approx(stats.triang.ppf(at, (mode - 2) / 4, 2, 4))
    assert quantiles((2, 6), at) == pytest.approx(stats.uniform.ppf(at, 2, 4))


def test_one_number_is_not_drawn():
    assert list(sample("pv", (0.3,), 4, 0)) == [0.3] * 4
