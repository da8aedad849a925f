"""Starting Snakemake on the installed workflow, in the user's folder."""

import json
import os
import re
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from h2map.config.load import load_scenarios, parse_setting, read_yaml
from h2map.config.merging import merge_layers
from h2map.files import SNAKEFILE, WORKFLOW, atomic, locate

LOCAL_CONFIG = Path("config/config.yaml")


def launch(
    configfiles: Sequence[Path], settings: Sequence[str], cores: str, arguments: Sequence[str]
) -> int:
    """Run the workflow and return its exit code.

    The keys come from `config/config.yaml` if there is one, then each file, then each setting.
    Snakemake gets them as one JSON file, since it reads config files in UTF-8 only.
    """
    files = [*filter(Path.is_file, [LOCAL_CONFIG]), *map(locate, configfiles)]
    layers = [*map(read_yaml, files), *map(parse_setting, settings)]
    where = ", ".join([*map(str, configfiles or files), *["the options"] * bool(settings)])
    name = load_scenarios(*layers, where=where)["base"].name
    merged = Path("resources/config") / f"{name}.json"
    with atomic(merged) as draft:
        draft.write_text(json.dumps(merge_layers(*layers), default=str))
    profile = WORKFLOW / "profiles" / "default"
    options = ["--configfile", merged, "--workflow-profile", profile, "--snakefile", SNAKEFILE]
    options += ["--cores", cores]
    return subprocess.call([sys.executable, "-m", "snakemake", *map(str, options), *arguments])


def allow_spaces_in_python_path() -> None:
    """Have Snakemake find Python on the PATH: it does not quote the path when it runs a script."""
    python = Path(sys.executable)
    if re.search(r"[^\w/\\:.+-]", str(python)):
        os.environ["PATH"] = os.pathsep.join([str(python.parent), os.environ.get("PATH", "")])
        sys.executable = python.name
