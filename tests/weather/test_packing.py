import eccodes
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from h2map.weather.packing import unpack


def encode(values, **keys):
    """A message, and the values that ecCodes reads from it."""
    message = eccodes.codes_grib_new_from_samples("regular_ll_sfc_grib1")
    for key, value in {"Ni": 7, "Nj": 5, **keys}.items():
        eccodes.codes_set(message, key, value)
    eccodes.codes_set_values(message, values)
    encoded = eccodes.codes_get_message(message), eccodes.codes_get_values(message)
    eccodes.codes_release(message)
    return encoded


@given(
    st.just(16) | st.integers(1, 25),
    st.sampled_from([0, 1, 1]),
    st.floats(-1, 1),
    st.integers(-4, 6),
)
def test_it_agrees_with_eccodes(bits, spread, middle, magnitude):
    random = np.random.default_rng(bits)
    values = (round(middle, 3) + spread * random.normal(size=35)) * 10.0**magnitude
    message, expected = encode(values, bitsPerValue=bits)
    points = random.permutation(35)
    found = unpack(message, points)
    np.testing.assert_allclose(found, expected[points], atol=1e-12 * 10.0**magnitude)


@pytest.mark.parametrize(
    "keys", [{"bitmapPresent": 1}, {"bitsPerValue": 32}, {"edition": 2}, {"decimalPrecision": 1}]
)
def test_other_messages_are_left_to_eccodes(keys):
    assert unpack(encode(np.arange(35.0), **keys)[0], np.arange(35)) is None


def test_it_never_reads_beyond_the_data():
    assert unpack(encode(np.arange(35.0), bitsPerValue=16)[0], np.array([36])) is None
