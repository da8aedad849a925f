"""A run as the rules see it: its scenarios, their settings, and where their files go."""

from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

from h2map.config.load import BASE, load_scenarios, read_yaml
from h2map.config.schema import Config
from h2map.errors import InputError
from h2map.files import WORKFLOW
from h2map.workflow import stages
from h2map.workflow.stages import Stage
from h2map.workflow.weather import DOWNLOADED_SOURCES, count_parts

#: Snakemake's wildcards. Rules have either `scenario` or a shared stage's `key`.
Wildcards = Any


class Study:
    """The checked config of every scenario, with functions of wildcards for the rules."""

    def __init__(self, overrides: Mapping[str, Any], where: str = "the config") -> None:
        defaults = read_yaml(WORKFLOW / "config" / "config.yaml")
        self.scenarios = load_scenarios(defaults, overrides, where=where)
        self.name = self.scenarios[BASE].name
        self.results = f"results/{self.name}"
        self.logs = f"logs/{self.name}"
        self._by_key = {
            stage.key(config): config
            for config in self.scenarios.values()
            for stage in stages.SHARED
        }
        self._stamp = cache(stages.stamp)

    def config(self, wildcards: Wildcards) -> Config:
        """The config that a job belongs to."""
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

    def each(self, *names: str) -> list[str]:
        """These results of every scenario."""
        return [
            f"{self.results}/{scenario}/{name}" for scenario in self.scenarios for name in names
        ]

    def boundaries(self, wildcards: Wildcards) -> list[str]:
        """What the regions are made from: the user's files, or the receipt of a download."""
        if self.config(wildcards).regions.is_download:
            return [self._shared("regions", stages.REGIONS, wildcards, "downloaded")]
        return self.files(stages.REGIONS)(wildcards)

    def weather(self, wildcards: Wildcards) -> list[str]:
        """What the weather is read from: the user's files, or the receipt of a download."""
        config = self.config(wildcards)
        if config.weather.source in DOWNLOADED_SOURCES and not config.profiles:
            return [self._shared("cells", stages.CELLS, wildcards, "downloaded")]
        return self.files(stages.CELLS)(wildcards)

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
        return self._shared("regions", stages.REGIONS, wildcards, "regions.parquet")

    def outlines(self, wildcards: Wildcards) -> str:
        """The regions with the detail that maps need."""
        return self._shared("regions", stages.REGIONS, wildcards, "outlines.parquet")

    def overlap(self, wildcards: Wildcards) -> str:
        """The area that each region has in each weather cell."""
        return self._shared("cells", stages.CELLS, wildcards, "overlap.parquet")

    def cells(self, wildcards: Wildcards) -> list[str]:
        """The cells' hourly capacity factors, in parts by time."""
        count = count_parts(self.config(wildcards))
        names = (f"part-{part}-of-{count}.nc" for part in range(1, count + 1))
        return [self._shared("cells", stages.CELLS, wildcards, name) for name in names]

    def profiles(self, wildcards: Wildcards) -> str:
        """The regions' profiles, from the weather or from the user's folder."""
        if self.config(wildcards).profiles:
            return self._shared("profiles", stages.USER_PROFILES, wildcards, "read.parquet")
        return self._shared("profiles", stages.PROFILES, wildcards, "weighted.parquet")

    def plants(self, scenario: str = "{scenario}") -> str:
        """The stored results of a scenario."""
        return self.stored("plants", scenario)

    def stored(self, table: str, scenario: str = "{scenario}") -> str:
        """A table of a scenario, as later steps read it."""
        return f"resources/plants/{self.name}/{scenario}/{table}.parquet"

    def comparison(self) -> list[str]:
        """The comparison, if there are scenarios to compare."""
        return [f"{self.results}/comparison.csv"] * (len(self.scenarios) > 1)

    def _shared(self, folder: str, stage: Stage, wildcards: Wildcards, name: str) -> str:
        return f"resources/{folder}/{stage.key(self.config(wildcards))}/{name}"
