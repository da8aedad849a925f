"""What each stage depends on. A stage runs again exactly when one of these things changes."""

import hashlib
import json
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from h2map.config.economics import WaccSettings
from h2map.config.maps import MapSettings
from h2map.config.schema import Config
from h2map.config.weather import NAMED_SOURCES
from h2map.economics.cost_table import cost_files
from h2map.errors import InputError
from h2map.files import digest, locate, vector_files
from h2map.plant import customise
from h2map.profiles.user_files import profile_files
from h2map.weather.paths import find_files

#: Files are told apart by content up to this total size, and by size and date beyond it.
HASHED_BYTES = 200 * 2**20


def region_files(config: Config) -> list[Path]:
    """The user's boundaries, with a shapefile's companions."""
    return vector_files([locate(config.regions.source)]) if config.regions.is_file else []


def weather_files(config: Config) -> list[Path]:
    """The user's ERA5 files."""
    named = config.weather.source in NAMED_SOURCES
    return [] if named or config.profiles else find_files(config.weather.source)


def folder_files(config: Config) -> list[Path]:
    """The user's profiles."""
    folder = config.profiles and config.profiles.folder
    return profile_files(folder) if folder else []


def table_files(config: Config) -> list[Path]:
    """The tables that plants are sized by, and the files that customise the network."""
    function = config.solver.customise
    hook = _customising_files(function, Path.cwd()) if function else []
    caps = (generator.max_mw for generator in config.generators.values())
    named = (config.wacc.source, config.demand.file, config.grid.price_usd_per_mwh, *caps)
    paths = [locate(path) for path in (*named, *hook) if isinstance(path, str | Path)]
    return list(dict.fromkeys([*cost_files(config.costs, config.layout), *paths]))


@cache
def _customising_files(name: str, _folder: Path) -> list[Path]:
    """The file of a `customise` function, and those that its attribute `data_files` names."""
    declared = getattr(customise.load(name), "data_files", ())
    if isinstance(declared, str | Path):
        declared = [declared]
    if not isinstance(declared, list | tuple | set) or not all(
        isinstance(path, str | Path) for path in declared
    ):
        raise InputError(f'{name}: data_files must be a list of paths, such as ["hydro.csv"].')
    files = list(filter(None, [customise.source_file(name)]))
    for path in sorted(map(locate, declared)):
        if not path.exists():
            raise InputError(f"{name}: its data file {path} does not exist. Check the path.")
        files += vector_files([path])
    return files


def core_files(config: Config) -> list[Path]:
    """Each of the user's files that the core reads."""
    reading = (*SHARED, PLANTS)
    return list(dict.fromkeys(path for stage in reading for path in stage.files(config)))


@dataclass(frozen=True)
class Stage:
    """The config sections that a stage reads, less the keys it `ignores`, and the user's files."""

    sections: tuple[str, ...]
    files: Callable[[Any], list[Path]] = lambda config: []
    ignores: dict[str, set[str]] = field(default_factory=dict)
    after: tuple["Stage", ...] = ()
    #: Only the record of a run sees `solver.job_minutes`, as that changes no result.
    is_record: bool = False

    def settings(self, config: Config) -> dict[str, Any]:
        """The part of `config` that the stage may see."""
        settings = config.model_dump(mode="json", include=set(self.sections), exclude=self.ignores)
        if "solver" in settings and not self.is_record:
            del settings["solver"]["job_minutes"]
        return settings

    def key(self, config: Config) -> str:
        """The name of the stage's folder. Scenarios and runs with equal settings share it."""
        return short_hash([self.settings(config), *(stage.key(config) for stage in self.after)])


def stamp(paths: Iterable[Path]) -> str:
    """A value that changes when a file does, even if its new version has an older date.

    Every rule that reads a user's file needs one. Snakemake skips a job whose input was made again
    with the same content, as the plants are when a part that none of them has gets cheaper.
    """
    stats = {path: path.stat() for path in paths}
    if sum(stat.st_size for stat in stats.values()) <= HASHED_BYTES:
        return short_hash([(path.name, path.is_file() and digest(path)) for path in stats])
    return short_hash([(path.name, stat.st_size, stat.st_mtime_ns) for path, stat in stats.items()])


def short_hash(value: Any) -> str:
    """A name for any JSON value."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:12]


_DENSITY = {"density_mw_per_km2"}
_WEIGHTING = _DENSITY | {"weight_exponent"}

REGIONS = Stage(("countries", "regions"), region_files)
WEATHER_GRID = Stage(
    ("weather", "profiles"),
    weather_files,
    {"weather": {"min_coverage", "albedo", "check"}},
    after=(REGIONS,),
)
LAND = Stage(
    ("land",), lambda config: config.land.files, {"land": {"limit"}}, after=(WEATHER_GRID,)
)
#: The cells as the weather has them, before any correction towards an atlas.
MEANS = Stage(
    ("weather", "profiles", "pv", "wind"),
    weather_files,
    {"pv": _WEIGHTING, "wind": _WEIGHTING, "weather": {"min_coverage"}},
    after=(WEATHER_GRID,),
)
CELLS = Stage(
    (*MEANS.sections, "bias"),
    lambda config: [*weather_files(config), *config.bias.files],
    MEANS.ignores,
    after=(WEATHER_GRID,),
)
PROFILES = Stage(
    ("weather", "pv", "wind"), ignores={"pv": _DENSITY, "wind": _DENSITY}, after=(CELLS, LAND)
)
USER_PROFILES = Stage(("profiles",), folder_files, after=(REGIONS, LAND))
_SHAPE = ("product", "compression", "generators", "grid")
PLANTS = Stage(("pv", "wind", "land", *_SHAPE, "demand", "costs", "wacc", "solver"), table_files)
VERIFY = Stage((*PLANTS.sections, "verify"), table_files)
WEATHER_PART = Stage(
    (*(section for section in PLANTS.sections if section != "wacc"), "maps"),
    lambda config: table_files(config.model_copy(update={"wacc": WaccSettings(source=0)})),
    {"maps": set(MapSettings.model_fields) - {"weather_wacc"}},
)
FIGURES = Stage(("maps",), ignores={"maps": {"formats", "region", "utc_offset", "weather_wacc"}})
MAP_SET = Stage(("maps",), ignores={"maps": {"region", "utc_offset", "weather_wacc"}})
CHARTS = Stage(("maps",), ignores={"maps": {"formats", "weather_wacc"}})
REPORT = Stage(("name", "maps"), ignores=FIGURES.ignores)

#: The stages whose files lie in a folder named by their key.
SHARED = (REGIONS, WEATHER_GRID, LAND, MEANS, CELLS, PROFILES, USER_PROFILES)
