"""h2map maps what green hydrogen costs to make.

The names in `__all__` are the public Python API. All else may change from one release to the next.
"""

from typing import TYPE_CHECKING, Any

from h2map.errors import H2mapError, InputError
from h2map.files import SNAKEFILE
from h2map.workflow import startup as _startup

if TYPE_CHECKING:
    from h2map.api import SizedPlant, read_results, size_plant, to_network

__all__ = [
    "SNAKEFILE",
    "H2mapError",
    "InputError",
    "SizedPlant",
    "read_results",
    "size_plant",
    "to_network",
]

if _startup.is_job():  # here, as this runs before a script's other imports
    _startup.begin_job()


def __getattr__(name: str) -> Any:
    """Import the API on first use, so that a job loads only the modules that it needs."""
    if name not in __all__:
        raise AttributeError(f"module 'h2map' has no attribute {name!r}")
    from h2map import api

    return getattr(api, name)


def __dir__() -> list[str]:
    return list(__all__)
