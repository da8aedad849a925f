"""The rows of `years.csv`: a plant for each region and each weather year on its own."""

from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from h2map.parallel import WHOLE, Batch
from h2map.plant.problem import HOURS_PER_YEAR
from h2map.profiles.series import Site
from h2map.results.assumptions import Assumptions
from h2map.results.sizing import Row, for_all_sites, size_site, to_table

#: A year may lack a day, as where a series that starts in summer meets a leap year.
_LEAST_HOURS = HOURS_PER_YEAR - 24


def split_years(site: Site) -> dict[int, Site]:
    """The site in each of its whole years, or as it is if it does not have two.

    Years count from the series' first hour, so a file kept in local time splits cleanly.
    """
    if site.profile is None:
        return {}
    time = site.profile.time
    first_year = (time[0] + pd.Timedelta(days=182)).year
    labels = (time - (time[0] - pd.Timestamp(first_year, 1, 1))).year.to_numpy()
    years = {}
    for year, start, hours in zip(*np.unique(labels, True, return_counts=True), strict=True):
        if hours >= _LEAST_HOURS:
            years[int(year)] = replace(site, profile=site.profile[start : start + hours])
    return years if len(years) > 1 else {first_year: site}


def year_rows(
    assumptions: Assumptions, profiles: str | Path, workers: int, batch: Batch = WHOLE
) -> list[Row]:
    """A row for each region and year. A region with no profile has one row, with no year."""
    work = partial(_size_each_year, assumptions)
    sites = for_all_sites(work, assumptions, profiles, workers, "Sizing each year", batch=batch)
    return [row for rows in sites for row in rows]


def years_table(rows: list[Row]) -> pd.DataFrame:
    """The rows of all regions as `years.csv`."""
    table = to_table(rows)
    table.insert(3, "year", table.pop("year").astype("Int64"))
    return table


def _size_each_year(assumptions: Assumptions, site: Site) -> list[Row]:
    rows = [size_site(assumptions, one) | {"year": year} for year, one in split_years(site).items()]
    return rows or [size_site(assumptions, site) | {"year": None}]
