import pandas as pd
import pytest
from support.studies import made_up_site

from h2map.config.load import load_config
from h2map.profiles.series import Origin, Site
from h2map.profiles.store import write_profiles
from h2map.results.assumptions import Assumptions
from h2map.results.sizing import size_site
from h2map.results.years import split_years, year_rows, years_table


@pytest.mark.parametrize("start", ["2019-01-01 00:00", "2018-12-31 17:00"])
def test_years_split_cleanly_in_utc_and_in_local_time(start):
    years = split_years(made_up_site(hours=8760 + 8784 + 100, start=start))
    assert {year: len(site.profile.time) for year, site in years.items()} == {
        2019: 8760,
        2020: 8784,
    }


def test_one_plant_for_all_years_costs_more_than_the_kinder_year_s(tmp_path):
    site = made_up_site(hours=2 * 8760, start="2018-01-01")
    site.profile.pv[8760:] *= 0.8
    site.profile.wind[8760:] *= 0.8
    absent = Site("b", "b", "THA", 1, 1, None, "No file.")
    write_profiles([site, absent], Origin("made up"), tmp_path / "p.parquet")
    assumptions = Assumptions.read(load_config({"demand": "flat"}))

    table = years_table(year_rows(assumptions, tmp_path / "p.parquet", workers=1))
    assert table["year"].tolist() == [2018, 2019, pd.NA]
    assert table["status"].tolist() == ["optimal", "optimal", "no_data"]
    kind, harsh = table["lcoh_usd_per_kg"][:2]
    assert kind < harsh
    assert size_site(assumptions, site)["lcoh_usd_per_kg"] == pytest.approx(harsh, rel=0.02)
