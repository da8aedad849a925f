"""A run as the rules see it: its scenarios, their settings, and where their files go."""

from collections.abc import Callable, Mapping
from functools import cache, partial
from pathlib import Path
from typing import Any

from h2map.config.cost_sets import CostSet, cost_set
from h2map.config.costs import SHIPPED_TABLE
from h2map.config.load import BASE, load_scenarios, read_yaml
from h2map.errors import InputError
from h2map.files import WORKFLOW, safe_name
from h2map.workflow import stages
from h2map.workflow.analysis import Analysis, all_files, full_config
from h2map.workflow.stages import Stage
from h2map.workflow.weather import DOWNLOADED_SOURCES, count_parts

#: Snakemake's wildcards. Rules have either `scenario` or a shared stage's `key`.
Wildcards = Any


class Study:
    """The checked config of every scenario, with functions of wildcards for the rules."""

    def __init__(
        self,
        overrides: Mapping[str, Any],
        where: str = "the config",
        analyses: tuple[Analysis, ...] = (),
    ) -> None:
        defaults = read_yaml(WORKFLOW / "config" / "config.yaml")
        schema = full_config(analyses)
        self.analyses = analyses
        self.scenarios = load_scenarios(defaults, overrides, where=where, schema=schema)
        self.shared_stages = (*stages.SHARED, *(s for each in analyses for s in each.shared))
        #: The stage that depends on every setting and every file of the user's.
        self.everything = Stage(
            tuple(schema.model_fields), partial(all_files, analyses=analyses), is_record=True
        )
        self.name = self.scenarios[BASE].name
        self.results = f"results/{self.name}"
        #: By their stored file, the regions with their countries, as the checks before a run found.
        self.known_regions: dict[str, dict[str, str] | None] = {}
        self._by_key = {
            stage.key(config): config
            for config in self.scenarios.values()
            for stage in self.shared_stages
        }
        self._stamp = cache(stages.stamp)

    def config(self, wildcards: Wildcards) -> Any:
        """The config that a job belongs to, with the sections of the study's analyses."""
        if key := wildcards.get("key"):
            if key not in self._by_key:
                raise InputError(f"No scenario of this config has the intermediate files {key}.")
            return self._by_key[key]
        return self.scenarios[wildcards.get("scenario", BASE)]

    def settings(self, stage: Stage) -> Callable[[Wildcards], dict[str, Any]]:
        """A rule's `params.settings`: the keys that its job sees."""
        return lambda wildcards: stage.settings(self.config(wildcards))

    def downloads(self, wildcards: Wildcards, input: Any) -> dict[str, Any]:
        """A rule's `params.downloads`. As this takes `input`, a change of it reruns nothing."""
        return self.config(wildcards).model_dump(mode="json", include={"downloads"})

    def stamp(self, stage: Stage) -> Callable[[Wildcards], str]:
        """A rule's `params.stamp`, which changes with the user's files."""
        return lambda wildcards: self._stamp(tuple(stage.files(self.config(wildcards))))

    def files(self, stage: Stage) -> Callable[[Wildcards], list[str]]:
        """The user's files among a rule's input."""
        return lambda wildcards: list(map(Path.as_posix, stage.files(self.config(wildcards))))

    def result(self, name: str) -> str:
        """A result of the scenario that a rule's wildcard names."""
        return f"{self.results}/{{scenario}}/{name}"

    def overall(self, name: str) -> str:
        """A result that covers all scenarios."""
        return f"{self.results}/{name}"

    def log(self, name: str, scenario: str | None = "{scenario}") -> str:
        """The log of a rule."""
        return "/".join(filter(None, ["logs", self.name, scenario, f"{name}.log"]))

    def each(self, *names: str) -> list[str]:
        """These results of every scenario."""
        return [
            f"{self.results}/{scenario}/{name}" for scenario in self.scenarios for name in names
        ]

    def boundaries(self, wildcards: Wildcards) -> list[str]:
        """What the regions are made from: the user's files, or the receipt of a download."""
        if self.config(wildcards).regions.is_download:
            return [self.shared("regions", stages.REGIONS, wildcards, "downloaded")]
        return self.files(stages.REGIONS)(wildcards)

    def weather(self, wildcards: Wildcards) -> list[str]:
        """What the weather is read from: the user's files, or the receipt of a download."""
        config = self.config(wildcards)
        if config.weather.source in DOWNLOADED_SOURCES and not config.profiles:
            return [self.shared("grid", stages.WEATHER_GRID, wildcards, "downloaded")]
        return self.files(stages.WEATHER_GRID)(wildcards)

    def all_downloads(self, _: Wildcards) -> list[str]:
        """The boundaries and the weather of every scenario."""
        each = [{"scenario": scenario} for scenario in self.scenarios]
        return [path for one in each for path in (*self.boundaries(one), *self.weather(one))]

    def yearly(self) -> list[str]:
        """The tables by year of the scenarios that name several."""
        return [
            f"{self.results}/{scenario}/years.csv"
            for scenario, config in self.scenarios.items()
            if len(config.weather.years or ()) > 1 and not config.profiles
        ]

    def regions(self, wildcards: Wildcards) -> str:
        """The stored regions."""
        return self.shared("regions", stages.REGIONS, wildcards, "regions.parquet")

    def outlines(self, wildcards: Wildcards) -> str:
        """The regions with the detail that maps need."""
        return self.shared("regions", stages.REGIONS, wildcards, "outlines.parquet")

    def overlap(self, wildcards: Wildcards) -> str:
        """The area that each region has in each weather cell."""
        return self.shared("grid", stages.WEATHER_GRID, wildcards, "overlap.parquet")

    def available(self, wildcards: Wildcards) -> str:
        """The overlap, with the area that PV and wind may use if any land is excluded."""
        if self.config(wildcards).land.is_active:
            return self.shared("land", stages.LAND, wildcards, "available.parquet")
        return self.overlap(wildcards)

    def exclusions(self, wildcards: Wildcards) -> list[str]:
        """The available land, if any is excluded."""
        return [self.available(wildcards)] if self.config(wildcards).land.is_active else []

    def land_downloads(self, wildcards: Wildcards) -> list[str]:
        """The receipt of the open layers, if any is needed."""
        land = self.config(wildcards).land
        needed = land.downloads("cover") or land.downloads("slope")
        return [self.shared("land", stages.LAND, wildcards, "downloaded")] if needed else []

    def removed_land(self, wildcards: Wildcards) -> list[str]:
        """The area that each layer removes, if there are layers."""
        active = self.config(wildcards).land.is_active
        return [self.shared("land", stages.LAND, wildcards, "removed.parquet")] if active else []

    def cells(self, wildcards: Wildcards) -> list[str]:
        """The cells' hourly capacity factors, in parts by time."""
        count = count_parts(self.config(wildcards))
        names = (f"part-{part}-of-{count}.nc" for part in range(1, count + 1))
        return [self.shared("cells", stages.CELLS, wildcards, name) for name in names]

    def profiles(self, wildcards: Wildcards) -> str:
        """The regions' profiles, from the weather or from the user's folder."""
        if self.config(wildcards).profiles:
            return self.shared("profiles", stages.USER_PROFILES, wildcards, "read.parquet")
        return self.shared("profiles", stages.PROFILES, wildcards, "weighted.parquet")

    def plants(self, scenario: str = "{scenario}") -> str:
        """The stored results of a scenario."""
        return self.stored("plants", scenario)

    def stored(self, table: str, scenario: str = "{scenario}", suffix: str = "parquet") -> str:
        """A table of a scenario, as later steps read it."""
        return f"resources/plants/{self.name}/{scenario}/{table}.{suffix}"

    def charted_network(self, wildcards: Wildcards) -> str:
        """The network of the region whose operation is drawn."""
        region = self.config(wildcards).maps.region
        name = f"networks/{safe_name(region)}.nc" if region else "network.nc"
        return f"{self.results}/{wildcards.scenario}/{name}"

    def comparison(self) -> list[str]:
        """The comparison, if there are scenarios to compare, and the chart of their years."""
        files = [self.overall("comparison.csv")] if len(self.scenarios) > 1 else []
        if len({year for _, year in self.cost_years()}) > 1:
            files.append(self.overall("cost_years.png"))
        return files

    def cost_years(self) -> dict[tuple[str, int], str]:
        """By level and year of the shipped costs, the first scenario that changes only those."""
        found: dict[tuple[str, int], str] = {}
        but_table: Any = {"costs": {"table"}}
        base = self.scenarios[BASE].model_dump(exclude=but_table)
        for name, config in self.scenarios.items():
            table = config.costs.table
            chosen = CostSet() if table == SHIPPED_TABLE else cost_set(table)
            if chosen and config.model_dump(exclude=but_table) == base:
                found.setdefault((chosen.level, chosen.year), name)
        return found

    def shared(self, folder: str, stage: Stage, wildcards: Wildcards, name: str) -> str:
        """A file of one of the stages that scenarios share."""
        return f"resources/{folder}/{stage.key(self.config(wildcards))}/{name}"
