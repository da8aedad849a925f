"""Holds the first job of each rule as it stores its first file, so that a kill cannot miss it.

Python imports this into every process of a run that has this folder in PYTHONPATH. A held job
leaves its rule's name in the folder `held`. In turns, jobs are held just before and just after the
file takes its final name. A job whose workers store all its files is held at its end.
"""

import atexit
import os
import sys
import threading
from pathlib import Path

_replace = os.replace


def hold_if_first():
    job = getattr(sys.modules["__main__"], "snakemake", None)
    if hasattr(job, "rule") and not Path("held", job.rule).exists():
        Path("held", job.rule).touch()
        threading.Event().wait()


def replace(source, target, **options):
    is_result = Path(source).name.startswith(".")  # as `h2map.files.atomic` names its drafts
    if is_result and len(list(Path("held").iterdir())) % 2:
        hold_if_first()
    _replace(source, target, **options)
    if is_result:
        hold_if_first()


os.replace = replace
atexit.register(hold_if_first)
