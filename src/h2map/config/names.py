"""The names of parts in the config: how they are spelt, and whether a plant has them."""

import difflib
import re
from collections.abc import Collection
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, ValidationInfo

from h2map.parts.catalogue import known_parts

#: The key, in pydantic's context, of the parts that any scenario of the config may have.
PARTS_KEY = "parts"

#: These begin other columns of the results, or name other keys and components.
_TAKEN = {"all", "cost", "demand", "hydrogen", "lcoe", "lcoh", "other", "release", "table", "wacc"}
_TAKEN |= {"electricity", "electricity_cost", "usd_per"}


def plain_name(value: object) -> object:
    """`Offshore wind` and `offshore-wind` as `offshore_wind`."""
    return re.sub(r"[\s-]+", "_", value.strip().lower()) if isinstance(value, str) else value


def check_new_name(name: str) -> str:
    """Refuse a name that cannot begin the columns of a part of the user's own."""
    if not re.fullmatch(r"[a-z][a-z0-9_]{0,39}", name):
        raise ValueError(f"{name!r:.60} cannot name a part. Use up to 40 letters a to z and digits")
    reserved = name.startswith(("lcoh_", "wacc_")) or name.endswith("_tank")
    if reserved or name in _TAKEN or any(part.name == name for part in known_parts()):
        raise ValueError(f"the name `{name}` has another meaning in h2map. Choose another name")
    return name


def nearest_name(name: str, choices: Collection[str]) -> str:
    """The choice that is most like `name`."""
    return difflib.get_close_matches(name.lower()[:100], choices, n=1, cutoff=0)[0]


def _check_financed(name: str, info: ValidationInfo) -> str:
    parts = (info.context or {}).get(PARTS_KEY)
    financed = [part.name for part in parts or () if part.size]
    if parts and name not in financed:
        raise ValueError(
            f"`{name:.60}` is not a part of the plant. Did you mean "
            f"`{nearest_name(name, financed)}`?"
        )
    return name


NewName = Annotated[str, BeforeValidator(plain_name), AfterValidator(check_new_name)]
#: The name of a part that has a size, and so an investment and a WACC.
Financed = Annotated[str, BeforeValidator(plain_name), AfterValidator(_check_financed)]
