"""All checks for a config, in the order in which they are shown."""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from h2map.config.load import load_scenarios, parse_setting, read_yaml
from h2map.config.merging import merge_layers
from h2map.doctor import machine
from h2map.doctor.checks import FAILED, Check, Finding, run_together
from h2map.files import locate
from h2map.workflow.analysis import Analysis, full_config
from h2map.workflow.launch import LOCAL_CONFIG

_COMPILED = ("netCDF4", "numba", "pyogrio", "pyproj", "rasterio")


def examine(
    configfiles: Sequence[Path],
    settings: Sequence[str],
    analyses: tuple[Analysis, ...],
    timeout_s: float,
) -> Iterator[Finding]:
    """Check the machine, the config as `h2map run` reads it, and the services that it needs."""
    yield Check("Python", machine.python).run()
    yield Check("Memory", machine.memory).run()
    yield Check("Libraries", machine.libraries).run()
    yield (compiled := Check("Compiled libraries", partial(machine.loads, *_COMPILED)).run())
    yield Check("HiPO", machine.hipo).run()
    if compiled.verdict == FAILED:
        return  # the other checks need them

    from h2map.doctor.needs import Needs
    from h2map.workflow.preflight import check_inputs
    from h2map.workflow.study import Study

    needs = Needs(timeout_s)

    def read_config() -> str:
        files = [*filter(Path.is_file, [LOCAL_CONFIG]), *map(locate, configfiles)]
        layers = [*map(read_yaml, files), *map(parse_setting, settings)]
        where, schema = ", ".join(map(str, configfiles)) or "the config", full_config(analyses)
        load_scenarios(*layers, where=where, schema=schema)
        study = Study(merge_layers(*layers, schema=schema), where, analyses)
        check_inputs(study)
        for name, config in study.scenarios.items():
            needs.add(config, Path(study.regions({"scenario": name})))
        return f"The study `{study.name}` and its tables can be read."

    yield (config := Check("Config", read_config).run())
    if config.verdict != FAILED:
        yield from (check.run() for check in needs.local)
        # Some checks make several calls, each with its own time-out.
        yield from run_together(needs.remote, 2 * timeout_s)
