"""Starting Snakemake on the installed workflow, in the user's folder."""

import json
import os
import re
import sys
from collections.abc import Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import NoReturn

from h2map.config.load import load_scenarios, parse_setting, read_yaml
from h2map.config.merging import merge_layers
from h2map.config.schema import Config
from h2map.files import SNAKEFILE, WORKFLOW, atomic, locate
from h2map.workflow.progress import show_plain_progress, silences_jobs, without_routine_lines

LOCAL_CONFIG = Path("config/config.yaml")


def launch(
    configfiles: Sequence[Path],
    settings: Sequence[str],
    cores: str,
    arguments: Sequence[str],
    schema: type[Config],
    full_log: bool = False,
) -> NoReturn:
    """Run the workflow, and exit as it does.

    The keys come from `config/config.yaml` if there is one, then each file, then each setting.
    Snakemake gets them as one JSON file, since it reads config files in UTF-8 only.
    """
    files = [*filter(Path.is_file, [LOCAL_CONFIG]), *map(locate, configfiles)]
    layers = [*map(read_yaml, files), *map(parse_setting, settings)]
    origins = [str(path) for path in configfiles or files]
    if settings:
        origins.append("the options")
    where = ", ".join(origins)
    name = load_scenarios(*layers, where=where, schema=schema)["base"].name
    merged = Path("resources/config") / f"{name}.json"
    with atomic(merged) as draft:
        draft.write_text(json.dumps(merge_layers(*layers, schema=schema), default=str))
    profile = WORKFLOW / "profiles" / "default"
    options = ["--configfile", merged, "--workflow-profile", profile, "--snakefile", SNAKEFILE]
    options += ["--cores", cores]
    _run_snakemake([*map(str, options), *arguments], full_log)


def _run_snakemake(arguments: list[str], full_log: bool) -> NoReturn:
    """In this process, which has most of the workflow's imports behind it."""
    from snakemake import cli
    from snakemake.exceptions import print_exception

    sys.argv = ["snakemake", *arguments]  # for its log
    try:
        with nullcontext() if full_log else without_routine_lines():
            parser, options = cli.parse_args(arguments)
        # Without its log, a dry run would say nothing. The other two ask for more or for less.
        if not (full_log or options.dryrun or options.verbose or silences_jobs(options.quiet)):
            show_plain_progress()
        succeeded = cli.args_to_api(options, parser)
    except Exception as error:
        print_exception(error)
        succeeded = False
    sys.exit(0 if succeeded else 1)


def allow_spaces_in_python_path() -> None:
    """Have Snakemake find Python on the PATH: it does not quote the path when it runs a script."""
    python = Path(sys.executable)
    if re.search(r"[^\w/\\:.+-]", str(python)):
        os.environ["PATH"] = os.pathsep.join([str(python.parent), os.environ.get("PATH", "")])
        sys.executable = python.name
