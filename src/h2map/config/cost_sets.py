"""The words that name a shipped set of costs, such as `middle`, `2040` or `high-2040`."""

import re
from dataclasses import dataclass

LEVELS = ("low", "middle", "high")
FIRST_YEAR, STUDY_YEAR, LAST_YEAR = 2025, 2030, 2050

_NAME = re.compile(r"(low|middle|medium|mid|high)?[-_ ]?(\d{4})?(?:[-_ ](low|middle|high))?")


@dataclass(frozen=True)
class CostSet:
    """A level of the electrolyser's cost, and a year. The default is the study's own table."""

    level: str = LEVELS[0]
    year: int = STUDY_YEAR


def cost_set(name: str) -> CostSet | None:
    """The set that a value of `costs.table` names, or None if it is a path."""
    match = _NAME.fullmatch(name.strip().lower())
    if not match or not any(match.groups()):
        return None
    level, year = match[1] or match[3] or LEVELS[0], int(match[2] or STUDY_YEAR)
    if not FIRST_YEAR <= year <= LAST_YEAR:
        raise ValueError(f"the shipped costs cover the years {FIRST_YEAR} to {LAST_YEAR}")
    return CostSet(level if level in LEVELS else "middle", year)
