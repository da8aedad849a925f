"""The target `whatif`. Its plants depend on no country's WACC."""

from h2map.report.chapters import Chapter
from h2map.workflow.alternatives import STAGE
from h2map.workflow.analysis import Analysis, Output, Target
from h2map.workflow.workload import Work

#: How many sets of costs each region's plant is sized for. Sobol's points need a power of two.
CASES = 256
PLANTS_FILE = "whatif.json"
WORK = Work("store_whatif", STAGE, cases=lambda config, assumptions: CASES, extra_s=0.003)

_CHAPTER = Chapter("What if", "Sliders for the CAPEX of each part.", plants=PLANTS_FILE)
# A function that customises the network may set any cost, so its plants cannot be priced again.
_OUTPUT = Output("whatif", _CHAPTER, applies=lambda config: not config.solver.customise)

ANALYSIS = Analysis(targets=(Target("whatif", (_OUTPUT,)),), rules=("whatif.smk",))
