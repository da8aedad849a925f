"""The one list of analyses, and the full config that is put together from it."""

from functools import partial

from h2map.config import load
from h2map.workflow.analysis import full_config, import_analyses

#: The folders beside this file, each after those that it builds on. The report keeps this order.
FOLDERS = (
    "uncertainty",
    "whatif",
    "cells",
    "potential",
    "finance",
    "delivery",
)

ANALYSES = import_analyses("h2map.analyses", FOLDERS)
FullConfig = full_config(ANALYSES)

load_config = partial(load.load_config, schema=FullConfig)
load_scenarios = partial(load.load_scenarios, schema=FullConfig)
