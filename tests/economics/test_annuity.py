import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from h2map.economics.annuity import annuity


@given(st.floats(0, 0.6, allow_subnormal=False), st.integers(1, 100))
def test_the_payments_repay_the_investment(rate, years):
    present = sum(annuity(rate, years) / (1 + rate) ** (year + 1) for year in range(years))
    assert present == pytest.approx(1, rel=1e-12)


def test_arrays_and_zero():
    assert annuity(0, 20) == 1 / 20
    found = annuity(np.array([0, 0.07]), np.array([[20], [25]]))
    assert found[:, 0].tolist() == [1 / 20, 1 / 25]
    assert found[:, 1] == pytest.approx([annuity(0.07, 20), annuity(0.07, 25)], rel=1e-14)
