import json

import numpy as np
import pandas as pd
import pytest
from support.tables import hourly, hours, write, write_workbook

from h2map.config.economics import ProfileSettings
from h2map.errors import InputError
from h2map.files import safe_name
from h2map.profiles.user_files import folder_sites, read_profile

PV, WIND = [0, 0.25, 0.738, 0.5], [0.1, 0.005, 0.3, 1]
CLEAN = hourly("time,pv,wind", ["0,0.1", "0.25,0.005", "0.738,0.3", "0.5,1"])


def is_the_sample(profile):
    found = (profile.time.tolist(), profile.pv.tolist(), profile.wind.tolist())
    return found == (hours(4), pytest.approx(PV, abs=1e-15), pytest.approx(WIND, abs=1e-15))


def ninja(kind, values, capacity_kw):
    metadata = {"units": {"time": "UTC"}, "params": {"lat": "1", "capacity": str(capacity_kw)}}
    title = (
        f"# Renewables.ninja {kind} (Point API) - 1.000, 100.000 - Version: 1.3\n"
        "# Units: time in UTC, local_time in Asia/Bangkok, electricity in kW\n"
        f"# {json.dumps(metadata)}\n"
    )
    local = hours(4, "2019-01-01 07:00")
    rows = [f"{time},{value * capacity_kw:.3f}" for time, value in zip(local, values, strict=True)]
    return title + hourly("time,local_time,electricity", rows)


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        CLEAN.removeprefix("time"),
        CLEAN.replace(",", ";").replace(".", ","),
        hourly("Time,Solar CF,Wind CF", ["0,10", "25,0.5", "73.8,30", "50,100"]),
        hourly("time,pv (%),wind", ["0,0.1", "25,0.005", "73.8,0.3", "50,1"]),
        hourly("time,pv,wind", ["0%,10%", "25%,0.5%", "73.8%,30%", "50%,100%"]),
    ],
)
def test_forms_of_one_profile(tmp_path, text):
    assert is_the_sample(read_profile(write(tmp_path, text)))


def test_local_time(tmp_path):
    profile = read_profile(write(tmp_path, CLEAN), ProfileSettings(utc_offset=7))
    assert profile.time[0] == pd.Timestamp("2018-12-31 17:00")


def test_a_ninja_pair_is_scaled_by_its_capacity_and_stays_in_utc(tmp_path):
    pv = write(tmp_path, ninja("Solar PV", PV, 1), "ninja_pv_1.0_100.0_uncorrected.csv")
    assert read_profile(pv).absent == ("wind",)
    wind = write(tmp_path, ninja("Wind", WIND, 2000), "ninja_wind_1.0_100.0_corrected.csv")
    assert is_the_sample(read_profile(pv))
    assert is_the_sample(read_profile(wind, ProfileSettings(utc_offset=7)))
    wind.write_text(ninja("Wind", WIND, 1).replace("2019", "2018"))
    with pytest.raises(InputError, match="different hours"):
        read_profile(pv)
    wind.write_text(ninja("Solar PV", PV, 1))
    with pytest.raises(InputError, match="both hold pv"):
        read_profile(pv)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0.738", "1.2", "row 4, column 'pv': 1.2 is not between"),
        ("0.738", "73.8", "row 4, column 'pv': 73.8 is not between"),
        ("0.3", "-0.3", "row 4, column 'wind'"),
        ("0.738", "", "row 4, column 'pv': there is no value"),
        ("03:00", "04:00", "1 hour is missing"),
        ("pv,", "pv (%),", "never exceeds 1"),
        ("pv,wind", "pv (kW),wind (kW)", "capacity factors"),
    ],
)
def test_faults_are_named(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        read_profile(write(tmp_path, CLEAN.replace(old, new)))


def test_one_column_in_percent_does_not_shrink_the_other(tmp_path):
    with pytest.raises(InputError, match="'wind' never exceeds 1"):
        read_profile(write(tmp_path, hourly("time,pv,wind", ["25,0.1", "73,0.3"])))


def test_a_folder(tmp_path):
    good = ["THA.1_1", "a/b", "book", "pair"]
    write(tmp_path, CLEAN, "tha.1_1.CSV")
    write(tmp_path, CLEAN, f"{safe_name('a/b')}.csv")
    rows = [["time", "pv", "wind"], *zip(hours(4), PV, WIND, strict=True)]
    write_workbook(tmp_path, {"a": rows}, "book.xlsx")
    write(tmp_path, ninja("Solar PV", PV, 1), "pair_pv.csv")
    write(tmp_path, ninja("Wind", WIND, 1), "Pair_Wind.csv")
    write(tmp_path, "nonsense", "bad.csv")
    for name in ("twice.csv", "twice.txt", "stray.csv", "~$book.xlsx", "README.md"):
        write(tmp_path, CLEAN, name)
    ids = ["bad", "none", "twice", *good]
    regions = pd.DataFrame({"region": ids, "name": ids, "country": "THA", "area_km2": 3})

    found, warnings = folder_sites(regions, ProfileSettings(folder=tmp_path))
    sites = {site.region: site for site in found}
    assert list(sites) == ids
    assert all(is_the_sample(sites[id_].profile) and sites[id_].pv_area_km2 == 3 for id_ in good)
    for id_, reason in {"bad": "no header", "none": "no file none.csv", "twice": "several"}.items():
        assert sites[id_].profile is None and reason in sites[id_].reason
    assert len(warnings) == 1 and "stray.csv" in warnings[0]
    with pytest.raises(InputError, match="cannot be read"):
        folder_sites(regions, ProfileSettings(folder=tmp_path / "absent"))


def test_a_real_profile_is_read_as_pandas_reads_it(reference_data):
    path = reference_data / "sites/VNM-SE.csv"
    profile, plain = read_profile(path), pd.read_csv(path, parse_dates=["time"])
    assert (profile.time == plain.time).all()
    np.testing.assert_allclose([profile.pv, profile.wind], [plain.pv, plain.wind], atol=1e-15)
