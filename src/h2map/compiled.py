"""Compiling hot loops with numba, once for each user and version of the code."""

import hashlib
import inspect
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
from platformdirs import user_cache_path

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(**options: Any) -> Callable[[Function], Function]:
    """`numba.njit`, cached in the user's cache folder and not in the installed package.

    Numba notices a change only in a function's own file. So the cache is named after all code in
    that file's folder, and a compiled function may call those of the files beside it.
    """

    def decorate(function: Function) -> Function:
        config: Any = numba.config
        chosen = config.CACHE_DIR  # from NUMBA_CACHE_DIR
        home = Path(chosen) if chosen else user_cache_path("h2map") / "numba"
        config.CACHE_DIR = str(home / _digest_of_code(Path(inspect.getfile(function)).parent))
        try:
            return numba.njit(cache=True, **options)(function)
        finally:
            config.CACHE_DIR = chosen

    return decorate


@cache
def _digest_of_code(folder: Path) -> str:
    code = b"".join(path.read_bytes() for path in sorted(folder.glob("[!.]*.py")))
    return hashlib.sha256(code).hexdigest()[:12]


def prepare() -> None:
    """Do now what numba otherwise does before it loads its first function."""
    from numba.core.registry import cpu_target

    cpu_target.target_context.refresh()
