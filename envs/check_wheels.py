"""Ask the resolver whether the pins install from wheels on every supported platform.

Run `python envs/check_wheels.py [REQUIREMENTS]` with uv on the PATH. It installs nothing.
"""

import itertools
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

PINS = Path(__file__).with_name("requirements.txt")
PYTHONS = ("3.11", "3.12", "3.13")
#: uv's name for each platform.
PLATFORMS = {
    "Linux, x86-64": "x86_64-manylinux_2_28",
    "Linux, ARM": "aarch64-manylinux_2_28",
    "Windows, x86-64": "x86_64-pc-windows-msvc",
    "macOS 14, Apple silicon": "aarch64-apple-darwin",
}
OLDEST_MACOS = "14.0"
#: Packages that may come as source, with the reason.
FROM_SOURCE = {
    "connection-pool": "Snakemake requires it. It has no wheel, and is pure Python.",
}


def find_fault(requirements: Path, platform: str, python: str) -> str | None:
    """Why the pins do not give a whole environment of wheels there, if they do not."""
    command = ["uv", "pip", "compile", str(requirements), "--quiet", "--no-header", "--no-annotate"]
    command += ["--python", sys.executable, "--python-version", python]
    command += ["--python-platform", platform, "--only-binary", ":all:"]
    for name in FROM_SOURCE:
        command += ["--no-binary", name]
    environment = os.environ | {"MACOSX_DEPLOYMENT_TARGET": OLDEST_MACOS}
    done = subprocess.run(command, capture_output=True, text=True, env=environment)
    if done.returncode:
        return done.stderr.strip()
    # ./run installs the pins alone, so what they depend on must be among them.
    if unpinned := _pins(done.stdout) - _pins(requirements.read_text(encoding="utf-8")):
        return f"Needed but not pinned: {', '.join(sorted(unpinned))}"
    return None


def _pins(text: str) -> set[str]:
    return set(re.findall(r"^[\w.-]+==[^\s;]+", text, re.MULTILINE))


def main(requirements: Path = PINS) -> int:
    """Print a line for each platform and Python. Return 1 if any fails."""
    if not shutil.which("uv"):
        sys.exit("This check needs uv. Install it with: pip install uv")
    failed = False
    for (label, platform), python in itertools.product(PLATFORMS.items(), PYTHONS):
        fault = find_fault(requirements, platform, python)
        print(f"{label}, Python {python}: {fault or 'ok'}", flush=True)
        failed = failed or bool(fault)
    for name, reason in FROM_SOURCE.items():
        print(f"Allowed from source: {name}. {reason}")
    return int(failed)


if __name__ == "__main__":
    sys.exit(main(*map(Path, sys.argv[1:2])))
