"""What the distances of the target `potential` depend on, and where they are stored."""

from h2map.config.potential import PotentialSettings
from h2map.workflow import stages
from h2map.workflow.stages import Stage
from h2map.workflow.study import Study, Wildcards

DISTANCES = Stage(
    ("potential",),
    lambda config: config.potential.distances.files,
    {"potential": set(PotentialSettings.model_fields) - {"distances"}},
    after=(stages.GRID,),
)


def distances(study: Study, wildcards: Wildcards) -> list[str]:
    """A scenario's distances, if it has layers. The first with the same layers measures them."""
    config = study.config(wildcards)
    if not config.potential.distances.is_active:
        return []
    key = DISTANCES.key(config)
    first = next(name for name, other in study.scenarios.items() if DISTANCES.key(other) == key)
    return [study.stored("distances", first)]
