import json

import numpy as np
import pandas as pd
import pytest
from support.tables import write

from h2map.config.economics import ProfileSettings
from h2map.errors import InputError
from h2map.profiles.user_files import folder_sites, read_profile
from h2map.profiles.yields import profile_warnings
from h2map.tables import large

TIME = pd.date_range("2019", periods=48, freq="h", name="snapshot")
PAIRS = [(region, part) for region in ("North", "South") for part in ("solar", "onwind")]
WIDE = pd.DataFrame(
    np.random.default_rng(0).random((48, 4)).round(3),
    TIME,
    pd.MultiIndex.from_tuples(PAIRS, names=["region", "technology"]),
)


def flat(form):
    return WIDE.set_axis([form.format(*pair) for pair in PAIRS], axis=1)


LAYOUTS = {
    "wide": flat("{}_{}"),
    "technology first": flat("{1} {0}").rename_axis("timestep"),
    "buses": flat("{} 0 {}").rename_axis(None),
    "two rows": WIDE,
    "two rows, swapped": WIDE.swaplevel(axis=1),
    "counted": flat("{} {}").set_axis(pd.RangeIndex(1, 49, name="hour")),
    "date and hour": flat("{} {}").set_axis(
        pd.MultiIndex.from_arrays([TIME.date, TIME.hour + 1], names=["date", "hour"])
    ),
    "long": WIDE.stack("region"),
    "longer": WIDE.stack(["region", "technology"]).rename("value"),
    "rows": WIDE.T,
    "counted rows": flat("{} {}").reset_index(drop=True).T,
}


def is_south(profile):
    found = np.transpose([profile.pv, profile.wind])
    return (profile.time == TIME).all() and np.array_equal(found, WIDE["South"])


@pytest.mark.parametrize("large_bytes", [0, 10**6])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts_give_the_same(tmp_path, monkeypatch, layout, large_bytes):
    monkeypatch.setattr(large, "LARGE_BYTES", large_bytes)
    path = write(tmp_path, LAYOUTS[layout].to_csv())
    assert is_south(read_profile(path, ProfileSettings(region="South")))
    with pytest.raises(InputError, match=r"several regions.*north.*profiles\.region"):
        read_profile(path)


def test_a_pair_of_tables_serves_regions_by_id_or_name(tmp_path):
    for part in ("solar", "onwind"):
        path = write(tmp_path, WIDE.xs(part, axis=1, level=1).to_csv(), f"{part}.csv")
    regions = pd.DataFrame({"region": ["a", "b"], "name": ["South", "East"]})
    regions = regions.assign(country="THA", area_km2=1)
    for source in (path, tmp_path):
        (south, east), warnings = folder_sites(regions, ProfileSettings(folder=source))
        assert is_south(south.profile) and "no series for b" in east.reason
        assert "north" in warnings[0]


def test_pvgis(tmp_path):
    hours = [{"time": "20190101:0010", "P": 1000.0}, {"time": "20190101:0110", "P": 2100.0}]
    export = {"inputs": {"pv_module": {"peak_power": 2.0}}, "outputs": {"hourly": hours}}
    text = "Nominal power of the PV system (c-Si) (kWp):\t2.0\ntime,P,G(i)\n"
    text += "".join(f"{hour['time']},{hour['P']},1\n" for hour in hours)
    text += (
        "\nP: PV system power (W)\nT2m: 2-m air temperature\n\nPVGIS (c) European Union, 2001-2024"
    )
    for path in (write(tmp_path, text), write(tmp_path, json.dumps(export), "a.json")):
        profile = read_profile(path, ProfileSettings(utc_offset=7))
        assert (profile.pv.tolist(), profile.time[0]) == ([0.5, 1], TIME[0])
        assert "no series for wind" in profile_warnings(profile, "It")[0]


def test_further_generators_in_a_wide_table(tmp_path):
    path = write(tmp_path, flat("{} {}").assign(hydro=0.5, South_offshore_wind=0.25).to_csv())
    settings = ProfileSettings(region="south", columns=("hydro", "offshore_wind"))
    profile = read_profile(path, settings)
    assert is_south(profile)
    assert [profile.further[name][0] for name in settings.columns] == [0.5, 0.25]


def test_a_long_table_may_spell_a_region_in_several_ways(tmp_path):
    (path := tmp_path / "long.csv").write_text(
        "region,time,pv,wind\n"
        "Côte,2019-01-13 10:00,0.1,0.5\nCOTE.,2019-01-13 11:00,0.2,0.5\n"
        "South,2019-01-13 10:00,0.3,0.5\nSouth,2019-01-13 11:00,0.4,0.5\n",
        encoding="utf-8",
    )
    assert read_profile(path, ProfileSettings(region="Côte")).pv.tolist() == [0.1, 0.2]
