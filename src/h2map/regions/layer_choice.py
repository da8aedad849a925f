"""Choosing among the layers of a vector file."""

import re
from collections.abc import Mapping
from pathlib import Path

from h2map.errors import InputError
from h2map.tables.text import listing

#: As in ADM_ADM_1, gadm36_THA_1, tha_admbnda_adm1_2022, tha_admin1 and NUTS_RG_LEVL_1.
_LEVEL = re.compile(r"(?:(?<![a-z])(?:adm|admin|level|levl|nuts)|gadm\d+_[a-z]{3})[_ -]?(\d)(?!\d)")


def choose_layer(
    kinds: Mapping[str, str], path: Path, wanted: str | None, level: int | None
) -> str:
    """The layer to read, given each one's kind of shape. Only regions have a `level`."""
    fitting = list(kinds)
    if wanted is not None:
        alike = [name for name in kinds if name.casefold() == wanted.casefold()]
        fitting = [wanted] if wanted in kinds else alike
    elif level is not None and len(kinds) > 1:
        fitting = [name for name, kind in kinds.items() if not re.search("Point|Line", kind)]
        if len(fitting) > 1 or any(map(_LEVEL.search, map(str.lower, fitting))):
            fitting = sorted(name for name in fitting if _level(name) == level)
            # Copies such as ADM1_simplified stand beside the layer that they were made from.
            if all(name.startswith(f"{fitting[0]}_") for name in fitting[1:]):
                fitting = fitting[:1]
    if len(fitting) == 1:
        return fitting[0]
    advice = "Set `layer` to one of them"
    if level is not None:
        advice = "Set `regions.layer` to one of them"
        if wanted is None and (others := sorted({_level(name) for name in kinds} - {-1, level})):
            advice += f", or `regions.level` to one of {listing(others)}"
    raise InputError(f"{path} has the layers {listing(kinds, 30)}. {advice}.")


def _level(name: str) -> int:
    match = _LEVEL.search(name.lower())
    return int(match[1]) if match else -1
