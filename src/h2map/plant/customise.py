"""Load and run the function with which a user changes the network."""

import importlib
import importlib.util
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from types import ModuleType
from typing import Any

from h2map.errors import H2mapError, InputError
from h2map.files import locate, safe_name

#: A user's function that adds constraints, given the network and its snapshots.
Hook = Callable[[Any, Any], None]


class CustomiseError(H2mapError):
    """The user's function failed. The message gives its file and line."""


def split(customise: str) -> tuple[str, str]:
    """The file or module, and the function's name. A Windows drive keeps its colon."""
    source, _, name = (part.strip() for part in customise.rpartition(":"))
    if not source or not name.isidentifier():
        raise InputError(
            f"solver.customise is {customise!r}. Write it as file.py:function "
            "or package.module:function."
        )
    return source, name


def source_file(customise: str) -> Path | None:
    """The file that holds the function, unless it is named by a module that cannot be found."""
    source, _ = split(customise)
    if _is_file(source):
        return locate(source)
    try:
        spec = importlib.util.find_spec(source)
    except (ImportError, ValueError):
        return None
    return Path(spec.origin) if spec and spec.origin and spec.has_location else None


def load(customise: str) -> Callable[..., Any]:
    """The function named by "file.py:function" or "package.module:function"."""
    source, name = split(customise)
    is_file = _is_file(source)
    if is_file and not locate(source).is_file():
        raise InputError(f"solver.customise: there is no file {source}. Check the path.")
    try:
        with redirect_stdout(sys.stderr):
            module = _run_file(locate(source)) if is_file else importlib.import_module(source)
    except SyntaxError as error:
        raise InputError(
            f"solver.customise: {error.filename or source}, line {error.lineno}: {error.msg}. "
            "Correct the Python there."
        ) from None
    except (Exception, SystemExit) as error:
        raise InputError(
            f"solver.customise: {source} cannot be loaded: "
            f"{_describe(error, str(locate(source).resolve()))}. Check the name and the code."
        ) from None
    function = getattr(module, name, None)
    if not callable(function):
        found = [
            k for k, v in vars(module).items() if getattr(v, "__module__", 0) == module.__name__
        ]
        raise InputError(
            f"solver.customise: {source} has no function {name}. "
            f"It defines: {', '.join(found) or 'nothing'}."
        )
    return function


def apply(customise: str, network: Any) -> Hook | None:
    """Let the user's function change `network`, and return its hook for constraints, if any."""
    function = load(customise)
    with _users_code(customise, function):
        hook = function(network)
    if hook is None or hook is network:
        return None
    if not callable(hook) or isinstance(hook, type(network)):
        raise CustomiseError(
            f"{customise} returned a value of type {type(hook).__name__}. Change the network "
            "in place, and return nothing or a function (network, snapshots)."
        )

    def add_constraints(network: Any, snapshots: Any) -> None:
        with _users_code(customise, hook):
            hook(network, snapshots)

    return add_constraints


@contextmanager
def blaming(customise: str | None) -> Iterator[None]:
    """Report what goes wrong with a network as a fault of the function that changed it, if any."""
    try:
        yield
    except Exception as error:
        if not customise or isinstance(error, H2mapError):
            raise
        text = " ".join(str(error).split())
        raise CustomiseError(f"PyPSA refuses the network that {customise} made: {text}") from error


def _is_file(source: str) -> bool:
    return source.lower().endswith(".py") or "/" in source or "\\" in source


def _run_file(path: Path) -> ModuleType:
    """Compile from source each time: cached bytecode can miss an edit within one second."""
    path = path.resolve()
    module = ModuleType(f"h2map_customise_{safe_name(path.stem)}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module  # dataclasses look their module up
    exec(compile(path.read_bytes(), str(path), "exec"), vars(module))
    return module


@contextmanager
def _users_code(customise: str, function: Callable[..., Any]) -> Iterator[None]:
    try:
        with redirect_stdout(sys.stderr):
            yield
    except (Exception, SystemExit) as error:
        file = getattr(getattr(function, "__code__", None), "co_filename", "")
        raise CustomiseError(f"{customise} failed: {_describe(error, file)}") from error


def _describe(error: BaseException, file: str) -> str:
    """The error on one line, with the last line of the user's `file` that led to it."""
    text = " ".join(f"{type(error).__name__}: {error}".split())
    lines = [f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == file]
    return f"{text} ({file}, line {lines[-1]})" if lines else text
