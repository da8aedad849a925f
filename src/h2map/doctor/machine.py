"""Checks of this machine: Python, libraries, disk and memory."""

import importlib
import os
import platform
import shutil
import sys
from importlib.metadata import PackageNotFoundError, requires, version
from pathlib import Path

from h2map.doctor.checks import Doubt
from h2map.download.cache import require_space, spell_size
from h2map.errors import H2mapError
from h2map.plant.quiet import no_banner

#: Most rules ask for this much memory for a job.
JOB_BYTES = 2 * 10**9
_INSTALL = "Run `pip install -r envs/requirements.txt` in the folder of h2map."


def python() -> str:
    """Whether the pins are known to install on this Python."""
    found = f"{platform.python_version()} on {platform.system()} {platform.machine()}."
    if not (3, 11) <= sys.version_info[:2] <= (3, 13):
        raise Doubt(f"{found} h2map supports 3.11 to 3.13. If a library fails, use one of these.")
    return found


def libraries() -> str:
    """Whether each library that h2map requires is there, in a version that it accepts."""
    from packaging.requirements import Requirement

    listed = map(Requirement, requires("h2map") or ())
    needed = [each for each in listed if not each.marker or each.marker.evaluate({"extra": ""})]
    faults = []
    for each in needed:
        try:
            if not each.specifier.contains(found := version(each.name), prereleases=True):
                faults.append(f"{each.name} is {found} and must be {each.specifier}")
        except PackageNotFoundError:
            faults.append(f"{each.name} is missing")
    if faults:
        raise H2mapError(f"{'; '.join(faults)}. {_INSTALL}")
    return f"All {len(needed)} are installed."


def hipo() -> str:
    """Whether HiGHS solves a small programme with its interior point solver."""
    import highspy

    with no_banner():
        highs = highspy.Highs()
        highs.silent()
        accepted = highs.setOptionValue("solver", "hipo") == highspy.HighsStatus.kOk
        highs.setOptionValue("presolve", "off")
        first, second = highs.addVariable(), highs.addVariable()
        highs.addConstr(first + second >= 1)
        highs.minimize(first + 2 * second)
    if not accepted or highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        raise H2mapError('The solver does not work. Run: pip install "highspy[extras]"')
    return f"The interior point solver of HiGHS {highs.version()} works."


def loads(*modules: str) -> str:
    """Whether libraries with compiled parts can be loaded."""
    for name in modules:
        try:
            importlib.import_module(name)
        except (ImportError, OSError, RuntimeError) as error:
            raise H2mapError(f"{name} cannot be loaded ({error}). {_INSTALL}") from None
    return f"Loaded {', '.join(modules)}."


def disk(cache: Path, size_bytes: int, uncounted: str = "") -> str:
    """Whether the cache can take a download. `uncounted` names files of unknown size."""
    folder = next(path for path in (cache.absolute(), *cache.absolute().parents) if path.exists())
    if size_bytes or uncounted:
        if not folder.is_dir() or not os.access(folder, os.W_OK):
            raise H2mapError(f"Cannot write to {cache}. Set `downloads.folder` to another folder.")
        require_space(folder, size_bytes)
    due = f"Up to {spell_size(size_bytes)} to download" if size_bytes else "Nothing to download"
    if uncounted:
        due += f", apart from files of unknown size ({uncounted})"
    return f"{due}. {cache} has {spell_size(shutil.disk_usage(folder).free)} free."


def memory() -> str:
    """Whether the memory holds one job for each core."""
    import psutil

    total, cores = psutil.virtual_memory().total, os.cpu_count() or 1
    found = f"{spell_size(total)} for {cores} cores."
    if total < JOB_BYTES:
        raise H2mapError(f"{found} A job may need {spell_size(JOB_BYTES)}. Use a larger machine.")
    if total < cores * JOB_BYTES:
        advice = f"Run with --cores {total // JOB_BYTES}."
        raise Doubt(f"{found} A job may need {spell_size(JOB_BYTES)}. {advice}")
    return found
