"""Starting Snakemake on the installed workflow, in the user's folder."""

import json
import os
import re
import signal
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

from h2map.config.load import load_scenarios, parse_setting, read_yaml
from h2map.config.merging import merge_layers
from h2map.config.schema import Config
from h2map.files import SNAKEFILE, WORKFLOW, atomic, locate

LOCAL_CONFIG = Path("config/config.yaml")


def launch(
    configfiles: Sequence[Path],
    settings: Sequence[str],
    cores: str,
    arguments: Sequence[str],
    schema: type[Config],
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
    _hand_over([sys.executable, "-m", "snakemake", *map(str, options), *arguments])


def _hand_over(command: list[str]) -> NoReturn:
    """Leave Ctrl-C and other signals to `command`, which needs time to stop jobs and unlock."""
    if os.name == "posix":
        os.execv(command[0], command)
    process = subprocess.Popen(command)  # on Windows, exec would return to the prompt at once
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    sys.exit(process.wait())


def allow_spaces_in_python_path() -> None:
    """Have Snakemake find Python on the PATH: it does not quote the path when it runs a script."""
    python = Path(sys.executable)
    if re.search(r"[^\w/\\:.+-]", str(python)):
        os.environ["PATH"] = os.pathsep.join([str(python.parent), os.environ.get("PATH", "")])
        sys.executable = python.name
