"""A problem with several failure modes, as conditional sampling sees it: by asking for margins, a batch at a time.

A run is a generator of requests, so that the requests of many runs can be answered by one call of a model. Between
requests it yields the arithmetic that it can share with the other runs.
"""

from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from functools import partial
from typing import Any, NamedTuple, TypeAlias, TypeVar

import numpy as np

from .._base import Array, Flags
from ._checkpoint import Checkpoint, Journal, PathLike
from ._executors import Runner
from ._problem import Problem
from ._sharing import Work, carry_out, shared, stacked
from ._variables import from_standard_together

T = TypeVar("T")

_FEWEST_SHARED = 256  # samples worth a task of their own


class Request(NamedTuple):
    """For the margins [sample, mode] at these `values`: −ln(demand/capacity), or NaN where there is none.

    Unless they are to be `exact`, a mode that is costly to work out may give a lower bound in place of its margin.
    """

    values: dict[str, Array]
    modes: tuple[str, ...]
    exact: bool

    @property
    def size(self) -> int:
        return len(next(iter(self.values.values())))

    def share(self, index: int, shares: int) -> "Request":
        rows = slice(self.size * index // shares, self.size * (index + 1) // shares)
        return self._replace(values={name: value[rows] for name, value in self.values.items()})


Run: TypeAlias = Generator[Request | Work, Any, T]


class Modes:
    """The modes that one run watches, in standard normal space. It counts the `calls`.

    `companions` gives, for a variable, the number or the other variable that is added to it before it acts.
    """

    def __init__(
        self, problem: Problem, names: Sequence[str], companions: Mapping[str, str | float], *, exact: bool
    ) -> None:
        self.joint, self.names, self.companions = problem._joint, tuple(names), companions
        self.size = len(self.joint.random)
        self._variables = tuple(self.joint.random)
        self.calls = 0
        self.exact = exact  # whether every request is
        # By how much each margin exceeds its bound at the medians, and how that changes along each axis.
        self.gap, self.gap_slopes = np.zeros(len(self.names)), np.zeros((self.size, len(self.names)))

    @property
    def costly(self) -> Flags:
        """The modes that give only a bound unless they are asked for more."""
        return np.zeros(len(self.names), bool) if self.exact else self.gap != 0

    def values_at(self, points: Array) -> Run[dict[str, Array]]:
        return shared(from_standard_together, (self.joint, points), self._variables, len(points))

    def margins(self, values: dict[str, Array], *, exact: bool = False) -> Run[Array]:
        margins: Array = yield Request(values, self.names, exact or self.exact)
        self.calls += len(margins)
        return margins

    def guessed_margins(self, points: Array) -> Run[Array]:
        """With each bound moved to where the true margin is likely to be: good enough to steer a search."""
        margins = yield from self.margins((yield from self.values_at(points)))
        if not self.exact:
            (margins,) = yield from stacked(_guessed, margins, points, self.gap, self.gap_slopes, samples=len(points))
        return margins


def _guessed(bounds: Array, points: Array, gaps: Array, gap_slopes: Array) -> tuple[Array]:
    return (bounds + np.maximum(gaps[:, None] + points @ gap_slopes, 0),)


def run_together(runs: Sequence[Run[T]], answer: Callable[[dict[int, Request]], Mapping[int, Array]]) -> list[T]:
    """Step all `runs` to their results. Each round, `answer` is given their requests, by the index of the run."""
    results: dict[int, T] = {}
    replies: Mapping[int, Any] = dict.fromkeys(range(len(runs)))
    while replies:
        requests: dict[int, Request] = {}
        # Far-out points overflow as a matter of course, and the runs test what they get.
        with np.errstate(all="ignore"):
            while replies:
                works = {}
                for index, reply in replies.items():
                    try:
                        wanted = runs[index].send(reply)
                    except StopIteration as end:
                        results[index] = end.value
                        continue
                    if isinstance(wanted, Work):
                        works[index] = wanted
                    else:
                        requests[index] = wanted
                replies = carry_out(works)
        replies = answer(dict(sorted(requests.items()))) if requests else {}
    return [results[index] for index in range(len(runs))]


@contextmanager
def answering(
    problem: Problem,
    margins: Callable[[Problem, list[Request]], list[Array]],
    settings: Mapping[str, object],
    executor: Any,
    checkpoint: PathLike | None,
) -> Iterator[Callable[[dict[int, Request]], dict[int, Array]]]:
    """An `answer` for runs of one problem, which calls `margins` on the executor and keeps a checkpoint of them."""
    runner = Runner(problem, executor)

    def compute(requests: list[Request]) -> Array:
        sizes = [request.size for request in requests]
        shares = min(runner.workers(), min(sizes), sum(sizes) // _FEWEST_SHARED + 1)
        tasks = ([request.share(share, shares) for request in requests] for share in range(shares))
        with closing(runner.map(margins, tasks)) as outcomes:
            return np.concatenate([np.vstack(parts).ravel() for parts in zip(*outcomes, strict=True)])

    def answer(by_run: dict[int, Request]) -> dict[int, Array]:
        requests = list(by_run.values())
        asked = np.concatenate(
            [[r.exact, len(r.modes), r.size, *(v.sum() for v in r.values.values())] for r in requests]
        )
        ends = np.cumsum([request.size * len(request.modes) for request in requests])
        parts = np.split(journal.recall(asked, partial(compute, requests)), ends[:-1])
        return {run: part.reshape(by_run[run].size, -1) for run, part in zip(by_run, parts, strict=True)}

    with Checkpoint(checkpoint, runner, settings) as store:
        journal = Journal(store)
        yield answer
