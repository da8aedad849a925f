"""What an analysis tells the core about itself: its settings, rules, targets and checks."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

from h2map.config.schema import Config
from h2map.errors import InputError
from h2map.report.chapters import Chapter
from h2map.workflow.stages import Stage, core_files


@dataclass(frozen=True)
class Output:
    """A chapter's files, and the stages that they depend on beyond the plants.

    `name` is unique, in small letters and underscores. The files are made for each scenario whose
    config the output `applies` to, or once if the chapter is `overall`.
    """

    name: str
    chapter: Chapter
    stages: tuple[Stage, ...] = ()
    applies: Callable[[Any], bool] = lambda config: True


@dataclass(frozen=True)
class Target:
    """What users ask for by `name`. Only then does `check` see the config of each scenario."""

    name: str
    outputs: tuple[Output, ...]
    check: Callable[[Any], None] = lambda config: None


@dataclass(frozen=True, eq=False)
class Analysis:
    """One folder of optional targets. Its module `target` holds this as `ANALYSIS`."""

    targets: tuple[Target, ...]
    #: Its files in `rules/`, which hold a rule named after each target.
    rules: tuple[str, ...]
    #: The core's config, or that of an analysis that it builds on, with its own sections added.
    config: type[Config] = Config
    #: The user's files that its settings name. They must exist, and `run.json` lists them.
    files: Callable[[Any], list[Path]] = lambda config: []
    #: Its stages whose files lie in a folder named by their key.
    shared: tuple[Stage, ...] = ()
    #: Sees each scenario's config and countries before every run, and may raise InputError.
    check: Callable[[Any, Collection[str]], None] = lambda config, countries: None


def import_analyses(package: str, folders: Iterable[str]) -> tuple[Analysis, ...]:
    """The analysis in each of these folders of `package`."""
    return tuple(import_module(f"{package}.{folder}.target").ANALYSIS for folder in folders)


@cache
def full_config(analyses: tuple[Analysis, ...]) -> type[Config]:
    """The core's config with the sections of all `analyses`."""
    classes: list[type] = [Config, *(analysis.config for analysis in analyses)]
    return type("FullConfig", tuple(dict.fromkeys(classes))[::-1], {"__module__": __name__})


def all_files(config: Config, analyses: Iterable[Analysis]) -> list[Path]:
    """Each of the user's files that the core or any of `analyses` reads."""
    further = [path for analysis in analyses for path in analysis.files(config)]
    return list(dict.fromkeys([*core_files(config), *further]))


def require_cell_weather(target: str, config: Config) -> None:
    """Refuse a target that reads the weather of each cell, if the config has none."""
    if config.profiles:
        raise InputError(
            f"The target `{target}` needs the weather of each cell, which a folder of "
            "profiles does not have. Remove `profiles`, and set `weather.source`."
        )
