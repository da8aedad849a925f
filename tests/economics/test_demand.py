import pickle

import numpy as np
import pandas as pd
import pytest
from support.tables import hourly, write

from h2map.config.economics import DemandSettings
from h2map.economics.demand import read_demand
from h2map.errors import InputError


def demand(count=8760, start="2019-01-01", **settings):
    found = pickle.loads(pickle.dumps(read_demand(DemandSettings(**settings))))
    return found.hourly_mw(pd.date_range(start, periods=count, freq="h"), 33.33)


def test_cycle_and_flat():
    assert demand().sum() == 40_440
    assert demand()[[0, 2015, 2016, 2183, 2184]].tolist() == [5, 5, 0, 0, 5]
    assert demand(off_days=0, mw=2).tolist() == [2] * 8760
    assert read_demand(DemandSettings(off_days=0)).label == "5 MW, flat"


@pytest.mark.parametrize(
    ("heading", "mw"),
    [("demand_mw", 1.5), ("Load (kW)", 0.0015), ("H2 [kg/h]", 0.049995), ("t per hour", 49.995)],
)
def test_units_in_a_lone_column_with_a_decimal_comma(tmp_path, heading, mw):
    path = write(tmp_path, f"Demand\n{heading}\n1,5\n0\n")
    assert demand(2, file=path) == pytest.approx([mw, 0])


def test_a_unit_from_the_settings_or_the_row_below(tmp_path):
    assert demand(1, file=write(tmp_path, "demand\n500\n"), unit="kW").tolist() == [0.5]
    assert demand(1, file=write(tmp_path, "demand\nkW\n500\n")).tolist() == [0.5]


@pytest.mark.parametrize("heading", ["time", "Waktu", ""])
def test_times_are_matched(tmp_path, heading):
    path = write(tmp_path, hourly(f"{heading},demand_mw", range(24)))
    assert demand(3, file=path, utc_offset=7).tolist() == [7, 8, 9]


@pytest.mark.parametrize("timed", [True, False])
def test_one_year_is_laid_over_others_by_date(tmp_path, timed):
    lines = "mw\n" + "\n".join(map(str, range(8760)))
    path = write(tmp_path, hourly("time,mw", range(8760)) if timed else lines)
    year = np.arange(8760)
    leap = np.concatenate([year[: 59 * 24], year[58 * 24 :]])
    assert np.array_equal(demand(8784 + 8760, "2020-01-01", file=path), [*leap, *year])
    assert np.array_equal(demand(file=path, utc_offset=7), np.roll(year, -7))


def test_a_leap_year_loses_its_extra_day(tmp_path):
    path = write(tmp_path, hourly("time,mw", range(8784), "2020-01-01"))
    assert np.array_equal(demand(file=path), np.delete(np.arange(8784), range(59 * 24, 60 * 24)))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("demand\n1\n2\n", "names no unit"),
        ("demand_gw\n1\n2\n", "no header"),
        ("mw\n1\n2\n3\n", "has 3 hours, and the weather has 2"),
        (hourly("time,mw", [1, 2], "2018-01-01"), "from 2018-01-01T00:00 UTC"),
        ("mw\n1\n\n2\n", "row 2: the next row is empty"),
        ("mw\n1\n-2\n", "row 3"),
        ("t_per_h\n1\n40000\n", "exceeds 1,000,000 MW"),
        ("mw\n0\n0\n", "no demand"),
    ],
)
def test_what_does_not_fit(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        demand(2, file=write(tmp_path, text))


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("typical day\n", "{0}"),
        ("", "{0}"),
        ("hour,plant A\n", "{1},{0}"),
        ("time,mw\n", "{0}:00,{0}"),
    ],
)
def test_a_day_repeats_in_local_time(tmp_path, header, row):
    path = write(tmp_path, header + "\n".join(row.format(i, i + 1) for i in range(24)))
    assert demand(48, file=path, unit="MW", utc_offset=7).tolist() == [*range(7, 24), *range(7)] * 2


def test_a_week_follows_the_weekdays(tmp_path):
    days = enumerate(["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"])
    rows = [f"{day},{hour},{i}" for i, day in days for hour in range(24)]
    path = write(tmp_path, "\n".join(["weekday,hour,mw", *rows]))
    assert demand(8 * 24, file=path)[::24].tolist() == [2, 3, 4, 5, 6, 0, 1, 2]  # from a Tuesday
