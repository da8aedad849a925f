"""`./run` in a copy, with stubs for Python that install nothing."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(os.name != "posix", reason="./run needs bash")

ROOT = Path(__file__).parents[1]
STUB = """#!/bin/sh
case "$1 $2 $3" in
  -c*) echo {version} ;;
  "-m venv"*) mkdir -p .venv/bin && cp "$0" .venv/bin/python && echo "venv {version}" >>calls ;;
  "-m pip install") echo pip >>calls ;;
esac
"""


@pytest.fixture
def run(tmp_path):
    (tmp_path / "envs").mkdir()
    (tools := tmp_path / "tools").mkdir()
    for name in ("run", "pyproject.toml", "envs/requirements.txt"):
        shutil.copy(ROOT / name, tmp_path / name)
    for name in ("bash", "cat", "cksum", "cp", "dirname", "grep", "mkdir", "true"):
        (tools / name).symlink_to(shutil.which(name))

    def run(pythons, **variables):
        for name, version in pythons.items():
            (tools / name).write_text(STUB.format(version=version))
            (tools / name).chmod(0o755)
        (tmp_path / "calls").write_text("")
        environment = {"PATH": str(tools), **variables}
        command = [tmp_path / "run", "true"]
        done = subprocess.run(command, env=environment, capture_output=True, text=True)
        return done, (tmp_path / "calls").read_text().splitlines()

    return run


@pytest.mark.parametrize(
    ("pythons", "chosen"),
    [
        ({"python3": "3.11", "python3.12": "3.12"}, "3.12"),
        ({"python3": "3.15", "python3.11": "3.11"}, "3.11"),
        ({"python": "3.13", "python3.11": "3.11"}, "3.13"),
    ],
)
def test_a_python_that_reads_the_open_store_comes_first(run, pythons, chosen):
    done, calls = run(pythons)
    assert (done.returncode, calls) == (0, [f"venv {chosen}", "pip", "pip"])


@pytest.mark.parametrize("variables", [{}, {"PYTHON": "python3"}])
@pytest.mark.parametrize("version", ["3.10", "3.14"])
def test_an_unsupported_python_is_refused(run, version, variables):
    done, calls = run({"python3": version}, **variables)
    assert (done.returncode, calls) == (1, [])
    assert "3.11 to 3.13" in done.stderr and len(done.stderr.splitlines()) == 1


def test_an_environment_is_kept_and_only_new_pins_install_again(run, tmp_path):
    run({"python3": "3.11"})
    with (tmp_path / "pyproject.toml").open("a") as file:
        file.write("# a comment\n")
    assert run({"python3.13": "3.13"})[1] == []
    with (tmp_path / "envs/requirements.txt").open("a") as file:
        file.write("six==1.16.0\n")
    assert run({})[1] == ["pip", "pip"]
    (tmp_path / ".venv/installed").write_text("/another folder 1 2\n")
    assert run({})[1] == ["venv 3.13", "pip", "pip"]
