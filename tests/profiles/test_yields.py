import numpy as np
import pandas as pd
import pytest

from h2map.config.economics import ProfileSettings
from h2map.profiles.folder import store_folder
from h2map.profiles.series import Profile
from h2map.profiles.store import ProfileStore
from h2map.profiles.user_files import read_profile
from h2map.profiles.yields import profile_warnings
from h2map.tables.stored import write_parquet

TIME = pd.date_range("2019", periods=8760, freq="h")
PV = 0.6 * np.sin(np.arange(8760) * np.pi / 12).clip(0)
WIND = 0.3 + 0.25 * np.sin(np.arange(8760) / 17)


@pytest.mark.parametrize(
    ("pv", "wind", "message"),
    [
        (WIND, PV, "swapped"),
        (0 * PV, PV, "swapped"),
        (PV, PV, "wind stops every night"),
        (PV + 0.02, WIND, "also at night"),
        (PV / 100, WIND, "pv never exceeds 0.006"),
        (PV, WIND / 100, "wind never exceeds"),
        (PV / 10, WIND, "pv gives 166 full-load hours"),
        ((PV > 0.01) * 0.9, WIND, "pv gives 3,6"),
        (PV, WIND + 0.45, "wind gives 6,5"),
    ],
)
def test_implausible_profiles_get_one_warning(pv, wind, message):
    (warning,) = profile_warnings(Profile(TIME, pv, wind), "a.csv")
    assert warning.startswith("a.csv: ") and message in warning


@pytest.mark.parametrize(("pv", "wind"), [(PV, WIND), (0 * PV, WIND), (PV, 0 * WIND)])
def test_a_column_of_zeros_is_allowed(pv, wind):
    assert profile_warnings(Profile(TIME, pv, wind), "a.csv") == []


def test_real_profiles_get_no_warning(reference_data):
    paths = [*reference_data.glob("sites/*.csv"), *reference_data.glob("indonesia/profiles/*")]
    assert len(paths) > 60
    assert [w for path in paths for w in profile_warnings(read_profile(path), path.name)] == []


def test_the_warning_is_stored_with_a_folder_of_profiles(tmp_path):
    pd.DataFrame({"time": TIME, "pv": WIND, "wind": PV}).to_csv(tmp_path / "a.csv", index=False)
    regions = pd.DataFrame({"region": ["a"], "name": "A", "country": "THA", "area_km2": 100.0})
    write_parquet(regions, tmp_path / "regions", {})
    store_folder(ProfileSettings(folder=str(tmp_path)), tmp_path / "regions", None, tmp_path / "p")
    (warning,) = ProfileStore(tmp_path / "p").origin.warnings
    assert "profile of a" in warning and "swapped" in warning
