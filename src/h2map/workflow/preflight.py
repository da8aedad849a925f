"""Checks of all that can be checked in seconds, before any job starts or any result is replaced."""

import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from h2map.config.load import read_yaml
from h2map.config.schema import Config
from h2map.config.yaml_text import TEXT_KEYS
from h2map.errors import H2mapError, InputError
from h2map.results.assumptions import Assumptions
from h2map.tables.stored import read_parquet
from h2map.weather.devices import check_devices
from h2map.workflow import bias, stages
from h2map.workflow.analysis import Analysis
from h2map.workflow.job import explain
from h2map.workflow.study import Study, Wildcards
from h2map.workflow.targets import Targets
from h2map.workflow.weather import require_access


def as_written(config: Mapping[str, Any], given: Any) -> Mapping[str, Any]:
    """Snakemake's `config`, with the names that it took for numbers, such as 2030_01, as text.

    `given` is the workflow's `config_settings`: the files and `--config` of the command line.
    """
    from snakemake.common.configfile import load_configfile
    from snakemake.utils import update_config

    if config != given.overwrite_config:
        return config  # another workflow uses ours as a module, with a config of its own
    written: dict[str, Any] = {}
    with _plain_exit():
        for path in given.configfiles:
            keys = read_yaml(path)
            is_plain_yaml = path.suffix.lower() != ".json" and "__use_yte__" not in keys
            update_config(written, keys if is_plain_yaml else load_configfile(path))
    update_config(written, given.config)
    for key, _, text in (entry.partition("=") for entry in given.config_args or ()):
        if key in TEXT_KEYS and isinstance(written.get(key), int | float):
            written[key] = text.strip("'\"")
    return written


def open_study(
    overrides: Mapping[str, Any],
    files: Sequence[Any],
    check: bool,
    analyses: tuple[Analysis, ...] = (),
) -> Study:
    """The study of a Snakemake run, with its inputs read once if `check` is set."""
    with _plain_exit():
        for path in files:
            read_yaml(path)  # Snakemake's own reading lets a repeated key pass
        study = Study(overrides, ", ".join(map(str, files)) or "the config", analyses)
        if check:
            check_inputs(study)
    return study


def target_files(targets: Targets, target: str) -> Callable[[Wildcards], list[str]]:
    """The input of an optional target, which is refused at once if it cannot be made."""

    def files(_: Wildcards) -> list[str]:
        with _plain_exit():
            for config in targets.study.scenarios.values():
                targets.by_name[target].check(config)
        return targets.files(target)

    return files


def check_access(study: Study, jobs: Iterable[Any]) -> None:
    """Stop before the first of `jobs` starts if a later one could not download its weather."""
    with _plain_exit():
        for job in jobs:
            if job.rule.name.endswith("download_weather"):
                require_access(study.config(job.wildcards))


@contextmanager
def _plain_exit() -> Iterator[None]:
    """End the process with our message. Snakemake would add a traceback to an exception."""
    try:
        yield
    except (H2mapError, OSError) as error:
        print(f"\nh2map: {explain(error)}", file=sys.stderr)
        raise SystemExit(1) from None


def check_inputs(study: Study) -> None:
    known = study.known_regions
    for name, config in study.scenarios.items():
        try:
            stored = study.regions({"scenario": name})
            if stored not in known:
                known[stored] = _known_regions(config, Path(stored))
            _check_scenario(config, known[stored], study.analyses)
        except InputError as error:
            if len(study.scenarios) == 1:
                raise
            raise InputError(f"In the scenario `{name}`: {error}") from None


def _known_regions(config: Config, stored: Path) -> dict[str, str] | None:
    """The country of each region, unless they are still to be downloaded."""
    if config.regions.is_file or not (config.regions.is_download or stored.is_file()):
        from h2map.regions.build import list_regions

        regions = list_regions(config.regions, config.chosen_countries)
        for warning in regions.attrs["warnings"]:  # so that a dry run shows them too
            print(f"Warning: {warning}", file=sys.stderr)
    elif stored.is_file():
        regions, _ = read_parquet(stored, ["region", "country"])
    else:
        return None
    return dict(zip(regions["region"], regions["country"], strict=True))


def _check_scenario(
    config: Config, regions: Mapping[str, str] | None, analyses: Sequence[Analysis]
) -> None:
    assumptions = Assumptions.read(config)
    countries = set(regions.values() if regions else config.chosen_countries or ())
    assumptions.require(countries, regions)
    stages.table_files(config)  # loads the function that customises the network
    if config.profile_columns and not config.profiles:
        raise InputError(
            f"A generator follows the column `{config.profile_columns[0]}` of your profile files, "
            "but the config has no `profiles`. Name that folder, or give the generator a constant "
            "capacity factor, as in `profile: 0.9`."
        )
    further = [path for analysis in analyses for path in analysis.files(config)]
    for path in (*config.land.files, *config.bias.files, *further):
        if not path.exists():
            raise InputError(f"{path}: no such file. Check the path.")
    if config.land.cover:
        from h2map.land.legend import check_legend

        check_legend(config.land)
    bias.check(config)
    for analysis in analyses:
        analysis.check(config, countries)
    if config.profiles:
        if not stages.folder_files(config):
            raise InputError("`profiles` must name a table, or a folder of <region id>.csv files.")
    else:
        check_devices(config.pv, config.wind)
        stages.weather_files(config)
