"""Long loops: their progress, and their spread over processes and jobs."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeVar

from tqdm import tqdm

Item = TypeVar("Item")
Result = TypeVar("Result")


@dataclass(frozen=True)
class Batch:
    """Number `part` of `parts` even stretches of a loop, counted from 1."""

    part: int
    parts: int

    def of(self, count: int) -> slice:
        """Its stretch of `count` items, which may be empty."""
        return slice(count * (self.part - 1) // self.parts, count * self.part // self.parts)


WHOLE = Batch(1, 1)


def track(items: Iterable[Item], label: str, total: int | None = None) -> Iterator[Item]:
    """Yield `items`, and show progress on standard error if that takes more than a moment."""
    interval = 0.5 if sys.stderr.isatty() else 10
    yield from tqdm(items, desc=label, total=total, delay=2, mininterval=interval, ncols=88)


def spread(
    function: Callable[[Item], Result], items: Sequence[Item], workers: int, label: str
) -> Iterator[Result]:
    """Yield `function(item)` for each item in order, from up to `workers` one-thread processes."""
    workers = min(workers, len(items))
    if workers <= 1:
        yield from track(map(function, items), label, len(items))
        return
    from joblib import Parallel, delayed, parallel_config

    with parallel_config(backend="loky", inner_max_num_threads=1):
        pool = Parallel(n_jobs=workers, return_as="generator", max_nbytes=None)
        yield from track(pool(delayed(function)(item) for item in items), label, len(items))
