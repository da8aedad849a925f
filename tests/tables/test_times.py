import numpy as np
import pytest
from support.tables import hours, write, write_workbook

from h2map.errors import InputError
from h2map.tables.table import has, read_table
from h2map.tables.times import is_time, read_hours

HOURS = hours(60)


def read(path, offset=None):
    return read_hours(read_table(path, has(is_time), "time"), offset, "utc_offset")[1]


def stamps(folder, texts, heading="time"):
    return write(folder, f"{heading};x\n" + "".join(f"{text};1\n" for text in texts))


def same(time, expected):
    return np.array_equal(time, np.array(expected, dtype="datetime64[ns]"))


@pytest.mark.parametrize(
    "spelling",
    [
        "%Y-%m-%d %H:%M",
        "%Y-%m-%dT%H:%M:%S.000Z",
        "%d.%m.%Y %H:%M",
        "%d/%m/%y %H:%M",
        "%m/%d/%Y %I:%M:%S %p",
        "%d-%b-%Y %H:%M",
        "%B %d, %Y %H:%M",
        "%Y%m%d:%H10",
    ],
)
def test_spellings(tmp_path, spelling):
    assert same(read(stamps(tmp_path, [f"{hour:{spelling}}" for hour in HOURS])), HOURS)


def test_spreadsheet_times_serials_and_split_columns(tmp_path):
    drifted = [43466 + i / 24 - 1e-8 for i in range(60)]
    assert same(read(stamps(tmp_path, drifted)), HOURS)
    whole = [["time", "x"], *([hour, 1] for hour in HOURS)]
    split = [["Date", "Time"], *([hour.date(), hour.time()] for hour in HOURS)]
    for rows in (whole, split):
        assert same(read(write_workbook(tmp_path, {"a": rows})), HOURS)


def test_offsets(tmp_path):
    local = hours(60, "2019-01-01 07:00")
    assert same(read(stamps(tmp_path, local), 7), HOURS)
    assert same(read(stamps(tmp_path, local, "Time (UTC+7)"), 3), HOURS)
    assert same(read(stamps(tmp_path, [f"{hour}+07:00" for hour in local]), 3), HOURS)
    for heading in ("local_time", "time (WIB)"):
        with pytest.raises(InputError, match="Set utc_offset"):
            read(stamps(tmp_path, local, heading))


def test_summer_time_with_offsets_has_no_gap(tmp_path):
    path = stamps(tmp_path, ["2019-03-31 01:00+01:00", "2019-03-31 03:00+02:00"])
    assert same(read(path), hours(2, "2019-03-31 00:00"))


def test_newest_first_and_a_footnote(tmp_path):
    text = "time,x\n" + "".join(f"{hour},1\n" for hour in HOURS[::-1]) + "Source: our model\n"
    assert same(read(write(tmp_path, text)), HOURS)


@pytest.mark.parametrize(
    ("texts", "message"),
    [
        (HOURS[:3] + HOURS[5:], "2 hours are missing after 2019-01-01 02:00:00, between rows 4"),
        (HOURS[:3] + HOURS[2:], "02:00:00 is repeated in rows 4 and 5"),
        (["2019-01-01 00:00", "2019-01-01 00:15"], "15 minutes apart"),
        (["01/02/2019 00:00", "01/02/2019 01:00"], "the day or the month first"),
        (["2019-02-28 23:00", "2019-02-29 00:00"], "row 3.*not a date"),
        (["2019-01-01 00:00Z", "2019-01-01 01:00"], "only some times"),
        (["1", "2"], "not a time"),
    ],
)
def test_faults_are_named(tmp_path, texts, message):
    with pytest.raises(InputError, match=message):
        read(stamps(tmp_path, texts))
