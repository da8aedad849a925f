"""Into how many jobs sizing is split. A poor estimate changes their length, and no result."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import pyarrow.parquet as pq

from h2map.config.schema import Config
from h2map.plant.problem import HOURS_PER_YEAR
from h2map.results.assumptions import Assumptions
from h2map.results.sizing import seconds_per_plant
from h2map.results.weather_part import weather_assumptions
from h2map.tables.stored import read_parquet
from h2map.workflow import stages
from h2map.workflow.stages import Stage
from h2map.workflow.study import Study, Wildcards

MAX_JOBS = 200

#: Until boundaries and weather are there, a country is taken to be like those of Southeast Asia.
_REGIONS_PER_COUNTRY = {0: 1, 1: 40, 2: 500, 3: 2000, 4: 10_000, 5: 10_000}
_SQUARE_DEGREES_PER_COUNTRY = 50


@dataclass(frozen=True)
class Work:
    """The sizing that a rule does: `cases` plants `per` region, weather cell or piece."""

    rule: str
    stage: Stage
    per: Literal["region", "cell", "piece"] = "region"
    cases: Callable[[Any, Assumptions], int] = lambda config, assumptions: 1
    #: What a case takes beside the solver, in seconds for a year of weather.
    extra_s: float = 0.0
    #: Whether a case has one year of weather, however many there are.
    single_year: bool = False
    assumptions: Callable[[Config], Assumptions] = Assumptions.read
    #: The folder under `resources`, if the rule has a `key` in place of a `scenario`.
    shared_folder: str | None = None


PLANTS = Work("size_plants", stages.PLANTS)
YEARS = Work("size_years", stages.PLANTS)
WEATHER_PART = Work("size_weather_part", stages.WEATHER_PART, assumptions=weather_assumptions)


def count_jobs(study: Study, work: Work, wildcards: Wildcards) -> int:
    """The number of jobs that take about `solver.job_minutes` of one core each."""
    config = study.config(wildcards)
    known = study.known_regions.get(study.regions(wildcards))
    countries = set(known.values() if known else config.chosen_countries or ())
    if not countries:
        return 1
    sites = len(known) if known else len(countries) * _REGIONS_PER_COUNTRY[config.regions.level]
    if work.per != "region":
        sites = _count_cells(config, Path(study.overlap(wildcards)), work.per, countries)
    years = 1 if work.single_year else _count_years(config, Path(study.profiles(wildcards)))
    assumptions = work.assumptions(config)
    cases = work.cases(config, assumptions)
    each = seconds_per_plant(assumptions, countries, cases) + cases * work.extra_s
    jobs = round(sites * years * each / (60 * config.solver.job_minutes))
    return max(1, min(jobs, sites, MAX_JOBS))


def _count_cells(config: Config, overlap: Path, per: str, countries: Collection[str]) -> int:
    if not overlap.is_file():
        cell_square_degrees = config.weather.resolution_deg**2
        return round(len(countries) * _SQUARE_DEGREES_PER_COUNTRY / cell_square_degrees)
    cells = read_parquet(overlap, ["cell"])[0]["cell"]
    return cells.nunique() if per == "cell" else len(cells)


def _count_years(config: Config, profiles: Path) -> float:
    if profiles.is_file() and (stored := pq.read_metadata(profiles)).num_row_groups:
        return max(1, stored.num_rows / stored.num_row_groups / HOURS_PER_YEAR)
    return len(config.weather.named_years)
