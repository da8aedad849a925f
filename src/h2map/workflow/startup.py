"""Quick starts and ends. A short job spends more of its time on imports than on its work."""

import atexit
import gc
import sys
from functools import partial
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

from h2map.files import WORKFLOW

#: PyPSA imports these for plots and sampling, which no job of ours needs. It takes the
#: named functions from them at once, and calls them only then. Any other name imports the module.
_SELDOM_USED = {
    "plotly": (),
    "plotly.express": (),
    "plotly.graph_objects": (),
    "plotly.offline": (),
    "scipy.stats.qmc": ("Halton",),
    "seaborn": ("boxplot", "histplot", "lineplot", "scatterplot", "violinplot"),
}


def is_job() -> bool:
    """Whether this process runs one of the workflow's scripts."""
    script = getattr(sys.modules.get("__main__"), "__file__", None)
    return script is not None and Path(script).parent == (WORKFLOW / "scripts").resolve()


def begin_job() -> None:
    """Hand this process's job to one that has made its imports, or prepare to make them."""
    from h2map.workflow.forks import hand_over

    begin_imports()
    hand_over()


def begin_imports() -> None:
    """Look for no garbage until `end_imports`, nor on exit, where the system frees it all."""
    gc.disable()
    atexit.register(gc.freeze)


def end_imports() -> None:
    """Collect garbage again, but not among the objects that the imports made."""
    if not gc.isenabled():
        gc.freeze()
        gc.enable()


def import_pypsa() -> None:
    """Import PyPSA, and leave each library that it seldom uses until it does."""
    deferred = {name: _Deferred(name) for name in _SELDOM_USED if name not in sys.modules}
    for name, module in deferred.items():
        parent, _, child = name.rpartition(".")
        if parent in deferred:
            setattr(deferred[parent], child, module)
    sys.modules.update(deferred)
    try:
        import_module("pypsa")
    finally:
        _withdraw_deferred()


class _Deferred(ModuleType):
    """Stands for a module, and imports it when something of it is used."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.__path__ = []
        for function in _SELDOM_USED[name]:
            setattr(self, function, partial(self._call, function))

    def __getattr__(self, name: str) -> Any:
        return getattr(self._load(), name)

    def _call(self, function: str, /, *arguments: Any, **keys: Any) -> Any:
        return getattr(self._load(), function)(*arguments, **keys)

    def _load(self) -> ModuleType:
        _withdraw_deferred()
        return import_module(self.__name__)


def _withdraw_deferred() -> None:
    for name in _SELDOM_USED:
        if isinstance(sys.modules.get(name), _Deferred):
            del sys.modules[name]
