"""Holds the first job of each rule as it stores its first file, so that a kill cannot miss it.

Python imports this into every process of a run that has this folder in PYTHONPATH. A held job
leaves its rule's name in the folder `held`. In turns, jobs are held just before and just after the
file takes its final name.
"""

import os
import sys
import threading
from pathlib import Path

_replace = os.replace


def replace(source, target, **options):
    job = getattr(sys.modules["__main__"], "snakemake", None)
    is_output = Path(source).name.startswith(".") and hasattr(job, "rule")
    if not is_output or Path("held", job.rule).exists():
        _replace(source, target, **options)
        return
    if len(list(Path("held").iterdir())) % 2:
        _replace(source, target, **options)
    Path("held", job.rule).touch()
    threading.Event().wait()


os.replace = replace
