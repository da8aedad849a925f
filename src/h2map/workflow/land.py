"""The inputs of the land rules that depend on the config."""

from h2map.workflow import stages
from h2map.workflow.study import Study, Wildcards


def land_downloads(study: Study, wildcards: Wildcards) -> list[str]:
    """The receipt of the open layers, if any is needed."""
    land = study.config(wildcards).land
    needed = land.downloads("cover") or land.downloads("slope")
    return [study.shared("land", stages.LAND, wildcards, "downloaded")] * needed


def removed_land(study: Study, wildcards: Wildcards) -> list[str]:
    """The area that each layer removes, if there are layers."""
    active = study.config(wildcards).land.is_active
    return [study.shared("land", stages.LAND, wildcards, "removed.parquet")] * active
