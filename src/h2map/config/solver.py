"""Settings of the solver and of its cross-check."""

from typing import Any, Literal

from pydantic import Field, model_validator

from h2map.config.base import Section


class SolverSettings(Section):
    """How plants are sized. A bare value is the `method`."""

    method: Literal["auto", "cuts", "banded", "lp"] = Field(
        "auto", description="`auto` takes `cuts` where that is exact, else `banded`, else `lp`."
    )
    customise: str | None = Field(
        None, description="`file.py:function`, to add components or constraints to the network."
    )
    time_limit_s: float = Field(
        3600, gt=0, le=1e6, description="Time after which `lp` stops and marks a region as failed."
    )
    job_minutes: float = Field(
        2, gt=0, le=1e6, description="Long sizing is split into jobs of about this long on a core."
    )

    @model_validator(mode="before")
    @classmethod
    def _expand(cls, value: Any) -> Any:
        return {"method": value} if isinstance(value, str) else value


class VerifySettings(Section):
    """The target `verify`."""

    sample: int = Field(4, ge=1, le=20_000, description="How many regions `lp` solves again.")
    seed: int = Field(0, ge=0, description="Seed of the choice of regions.")
    tolerance: float = Field(
        1e-5, gt=0, le=0.01, description="Relative difference in LCOH above which the run fails."
    )
