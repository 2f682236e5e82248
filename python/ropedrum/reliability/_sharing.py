"""Arithmetic that many runs do in one go.

The arrays of one run are so small that a call of NumPy costs far more than its sums. So a run yields such work, and
is sent its own part of the result. That part must not depend on the other runs: no sum may cross from run to run,
and products are taken with `np.vecdot` or a stacked `@`, which round each run's rows as they would alone.
"""

from collections import defaultdict
from collections.abc import Callable, Generator, Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np

from .._base import Array

T = TypeVar("T")
R = TypeVar("R")

_MOST_SAMPLES = 16_384  # in one go; more would only take memory


class Work(NamedTuple):
    """One run's `item` for a `function`, which takes a list of items of one `kind` and gives a result for each."""

    function: Callable[[list[Any]], Iterable[Any]]
    kind: Hashable
    item: Any
    samples: int


def shared(
    function: Callable[[list[T]], Iterable[R]], item: T, kind: Hashable, samples: int = 1
) -> Generator[Work, Any, R]:
    """The result of `function` for this `item`, which holds about so many `samples`."""
    result: R = yield Work(function, kind, item, samples)
    return result


def stacked(
    function: Callable[..., Sequence[Any]], *arrays: Any, samples: int = 1, **settings: Hashable
) -> Generator[Work, Any, tuple[Any, ...]]:
    """This run's row of each result of `function`, which is given the `arrays` with a first axis of runs added."""
    kind = function, tuple(settings.items()), *[getattr(array, "shape", ()) for array in arrays]
    return shared(_on_stacks, (function, settings, arrays), kind, samples)


def _on_stacks(items: list[tuple[Any, ...]]) -> Iterator[tuple[Any, ...]]:
    function, settings, _ = items[0]
    by_argument = zip(*[arrays for _, _, arrays in items], strict=True)
    return zip(*function(*map(np.array, by_argument), **settings), strict=True)


def carry_out(works: Mapping[int, Work], most_samples: int = _MOST_SAMPLES) -> dict[int, Any]:
    """The result of each run's work."""
    alike = defaultdict(list)
    for run, work in works.items():
        alike[work.function, work.kind].append(run)
    results: dict[int, Any] = {}
    for (function, _), runs in alike.items():
        size = max(most_samples // max([works[run].samples for run in runs]), 1)
        for first in range(0, len(runs), size):
            group = runs[first : first + size]
            results.update(zip(group, function([works[run].item for run in group]), strict=True))
    return results


def times(matrices: Array, vectors: Array) -> Array:
    """[run, row]: each run's matrix times its vector."""
    return np.asarray((matrices @ vectors[:, :, None])[:, :, 0])
