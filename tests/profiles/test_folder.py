import pandas as pd
from support.studies import made_up_profile

from h2map.config.economics import ProfileSettings
from h2map.profiles.folder import store_folder
from h2map.profiles.store import ProfileStore
from h2map.tables.stored import write_parquet


def test_excluded_land_caps_the_plants_of_a_folder_of_profiles(tmp_path):
    made_up_profile(hours=48).to_csv(tmp_path / "a.csv", index=False)
    regions = pd.DataFrame({"region": ["a"], "name": "A", "country": "THA", "area_km2": 100.0})
    land = pd.DataFrame({"region": "a", "pv_area_km2": [10.0, 20], "wind_area_km2": [0.0, 5]})
    write_parquet(regions, tmp_path / "regions", {})
    write_parquet(land, tmp_path / "land", {"land": "synthetic", "synthetic": True, "warnings": []})
    settings = ProfileSettings(folder=str(tmp_path))
    store_folder(settings, tmp_path / "regions", tmp_path / "land", tmp_path / "stored")
    store = ProfileStore(tmp_path / "stored")
    assert (store["a"].pv_area_km2, store["a"].wind_area_km2) == (30, 5)
    assert store.origin.synthetic and store.origin.label.endswith("land: synthetic")
