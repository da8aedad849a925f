"""Compiling hot loops with numba, once for each user and version of the code."""

from collections.abc import Callable
from typing import Any, TypeVar

import numba
from platformdirs import user_cache_path

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(**options: Any) -> Callable[[Function], Function]:
    """`numba.njit`, cached in the user's cache folder and not in the installed package."""

    def decorate(function: Function) -> Function:
        config: Any = numba.config
        chosen = config.CACHE_DIR  # from NUMBA_CACHE_DIR
        config.CACHE_DIR = chosen or str(user_cache_path("h2map") / "numba")
        try:
            return numba.njit(cache=True, **options)(function)
        finally:
            config.CACHE_DIR = chosen

    return decorate


def prepare() -> None:
    """Do now what numba otherwise does before it loads its first function."""
    from numba.core.registry import cpu_target

    cpu_target.target_context.refresh()
