"""What all sections of the config share."""

from typing import ClassVar

from pydantic import BaseModel, ConfigDict


class Section(BaseModel):
    """A frozen group of settings that refuses unknown keys, NaN and infinity."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True
    )

    #: Keys whose mappings a later layer replaces, where others are merged.
    replaced_whole: ClassVar[tuple[str, ...]] = ()
