"""The running sums of conditional sampling, by replicate, and the precision that their scatter shows."""

from typing import Any, NamedTuple

import numpy as np

from .._base import Array
from ._modes import Run
from ._sharing import stacked

LONGEST_REPLICATE = 256  # points; further samples come as further replicates
_STEADY = 20  # the sum of the weights over the largest: no sample then carries 5% of the estimate


class Round(NamedTuple):
    """The points from `first` to `end` of each of these `replicates`."""

    replicates: range
    first: int
    end: int

    @property
    def samples(self) -> int:
        return len(self.replicates) * (self.end - self.first)


class Standing(NamedTuple):
    """After so many `calls`: the mean of each column, and its cov, never taken as less than one sample's worth."""

    calls: int
    replicates: int
    samples: int
    means: list[float]
    covs: list[float]


class Tally:
    """The weights so far, summed by replicate and column."""

    def __init__(self, replicates: int, points: int, columns: int) -> None:
        self._round_replicates, self._first_points = replicates, points
        self._sums, self._each = np.zeros((replicates, columns)), 0
        self._squares = self._largest = np.zeros(columns)
        self.samples = 0
        self.standings: list[Standing] = []

    def next_round(self) -> Round:
        if self._each < LONGEST_REPLICATE:
            return Round(range(len(self._sums)), self._each, max(2 * self._each, self._first_points))
        return Round(range(len(self._sums), len(self._sums) + self._round_replicates), 0, self._each)

    def add(self, weights: Array, calls: int) -> Run[None]:
        """The `weights` [sample, column] of the next round."""
        round_, so_far = self.next_round(), (self._sums, self._squares, self._largest)
        self._sums, self._squares, self._largest = yield from stacked(
            _added, weights, *so_far, replicates=round_.replicates, samples=round_.samples
        )
        self._each, self.samples = round_.end, self.samples + round_.samples
        if not self.standings:  # so that even one round shows how the estimate settles
            half = len(self._sums) // 2
            yield from self._note(calls - half * self._each, half)
        elif self.samples < 1.2 * self.standings[-2].samples:
            self.standings.pop()
        yield from self._note(calls, len(self._sums))

    def _note(self, calls: int, replicates: int) -> Run[None]:
        means, covs = yield from stacked(_means_and_covs, self._sums[:replicates], each=self._each, samples=replicates)
        self.standings.append(Standing(calls, replicates, replicates * self._each, means, covs))

    def mean(self, column: int) -> float:
        return self.standings[-1].means[column]

    def cov(self, column: int) -> float:
        return self.standings[-1].covs[column]

    def is_steady(self, column: int) -> bool:
        return self.mean(column) * self.samples > _STEADY * float(self._largest[column])

    def unevenness(self, column: int) -> float:
        return float(self._squares[column]) / self.samples / self.mean(column) ** 2


def _added(weights: Array, sums: Array, squares: Array, largest: Array, *, replicates: range) -> tuple[Array, ...]:
    new = weights.reshape(len(weights), len(replicates), -1, weights.shape[2]).sum(axis=2)
    sums = np.concatenate([sums, new], axis=1) if replicates.start else sums + new
    return sums, squares + (weights**2).sum(axis=1), np.maximum(largest, weights.max(axis=1))


def _means_and_covs(sums: Array, *, each: int) -> tuple[Any, Any]:
    """From the `sums` [run, replicate, column] of `each` samples."""
    replicates, sums = sums.shape[1], np.ascontiguousarray(sums.swapaxes(1, 2))
    means = sums.sum(axis=2) / replicates
    errors = sums / means[:, :, None] - 1
    covs = np.maximum(np.sqrt(np.vecdot(errors, errors) / (replicates * (replicates - 1))), 1 / (replicates * each))
    return (means / each).tolist(), np.where(means > 0, covs, np.inf).tolist()
