"""The variable that is integrated out: one to a power of which the utilisations are proportional.

One analysis then gives the value of that variable at which a mode fails, and the probability of it follows from the
variable's distribution. Nothing is taken on trust: the powers are measured, and tested at other points.
"""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from .._base import Array, Flags
from ._distributions import Distribution, by_stretches
from ._modes import Modes, Run
from ._sharing import stacked, times
from ._variates import inverse_phi, phi

_MOVES = np.array([0, -3.0, 2.0])  # standard deviations of the pivot about a design point, over which a power must hold
_POWER_ERROR = 2e-5  # in a margin; it would move a pf by about a twentieth of a percent
_LEAST_IMPORTANCE = 0.05  # integrating out a variable of less would gain next to nothing
_MOST_TRIED = 3


class Pivot(NamedTuple):
    """The variable `name`. It is empty, with a `direction` of zero, where no variable will do."""

    name: str
    direction: Array  # the unit vector of standard space along which no other variable changes
    normal_score: Array  # times a point, the standard normal value behind the variable
    powers: Array  # of each mode's utilisation; NaN for one that follows no power

    @property
    def follows(self) -> Flags:
        """The modes that follow a power, which may be 0."""
        return ~np.isnan(self.powers)


class Sampled(NamedTuple):
    """A run's samples: their `points` in standard space, the variables' `values` there, and their `margins`."""

    modes: Modes
    pivot: Pivot
    points: Array
    values: dict[str, Array]
    margins: Array

    @property
    def kind(self) -> tuple[object, ...]:
        """What runs must have in common for `pivot_tails` to take them together."""
        return self.pivot.name, self.pivot.name in self.modes.joint.linked, self.points.shape, self.margins.shape


def pivot_tails(runs: Sequence[Sampled], margins: Array, powers: Array) -> Array:
    """[tail, run, sample, mode]: the probabilities that the pivot is too high and too low, with the rest as drawn.

    `margins` and `powers` are those of the `runs`, stacked.
    """
    tails, powers = np.zeros((2, *margins.shape)), np.broadcast_to(powers[:, None], margins.shape)
    tails[0] = (powers == 0) & (margins <= 0)
    if not (name := runs[0].pivot.name):
        return tails
    variables, added = [run.modes.joint.random[name] for run in runs], np.empty(margins.shape[:2])
    for row, run in enumerate(runs):
        added[row] = _companion(run.modes, name, run.values)
    acting = np.array([run.values[name] for run in runs]) + added
    for tail, moved in enumerate((powers > 0, powers < 0)):
        sizes = (moved[:, 0].sum(axis=1) * margins.shape[1]).tolist()
        if not any(sizes):
            continue
        owners, samples, _ = np.nonzero(moved)
        critical = acting[owners, samples] * np.exp(margins[moved] / powers[moved]) - added[owners, samples]
        beyond = by_stretches(partial(_tail, upper=not tail), variables, sizes, critical)
        if name in runs[0].modes.joint.linked:  # given the others, its normal score has this mean and spread
            scores = np.array([run.pivot.normal_score for run in runs])
            directions = np.array([run.pivot.direction for run in runs])
            spread = np.vecdot(scores, directions)
            mean = times(np.array([run.points for run in runs]), scores - spread[:, None] * directions)[owners, samples]
            beyond = phi((inverse_phi(beyond) + (-mean if tail else mean)) / spread[owners])
        tails[tail][moved] = np.where(np.isnan(critical), 0, beyond)
    return tails


def _tail(variable: Distribution, x: Array, *, upper: bool) -> Array:
    return variable._probability(x, upper)


def no_pivot(modes: Modes) -> Pivot:
    return Pivot("", np.zeros(modes.size), np.zeros(modes.size), np.full(len(modes.names), np.nan))


def choose_pivot(modes: Modes, normals: Array, owners: list[int], chances: Array, points: Array) -> Run[Pivot]:
    """The variable that takes the most scatter out of the likely failures, as tested about `points`.

    The design points have these `normals`, belong to the modes `owners`, and have these probabilities.
    """
    names = list(modes.joint.random)
    directions, scores = modes.joint.own_directions()
    tried, importance, probes = yield from stacked(
        _candidates, normals, chances, directions, points, samples=len(names)
    )
    best, best_gain = None, _LEAST_IMPORTANCE
    for rank, (index, shares) in enumerate(zip(tried, importance, strict=True)):
        if sum(shares) <= best_gain * (1 + 1e-9):
            break
        powers = yield from _powers(modes, names[index], probes[rank])
        gain = sum(share for share, mode in zip(shares, owners, strict=True) if not math.isnan(powers[mode]))
        if gain > best_gain:
            best, best_gain = Pivot(names[index], directions[index], scores[index], powers), gain
    return best or no_pivot(modes)


def _candidates(normals: Array, chances: Array, directions: Array, points: Array) -> tuple[Any, Any, Array]:
    """The variables to try, the most important first; their shares in each design point's pf; and their probes."""
    runs, cosines = np.arange(len(normals))[:, None], normals @ directions.swapaxes(1, 2)
    shares = chances / chances.sum(axis=1, keepdims=True)
    importance = shares[:, :, None] * cosines**2  # [run, design point, variable]
    tried = np.argsort(-importance.sum(axis=1), axis=1, kind="stable")[:, :_MOST_TRIED]
    towards_failure = np.where(cosines[runs, 0, tried] < 0, -1.0, 1.0)
    moves = (towards_failure[:, :, None] * _MOVES)[..., None] * directions[runs, tried][:, :, None]
    probes = (points[:, None, :, None] + moves[:, :, None]).reshape(*tried.shape, -1, points.shape[2])
    return tried.tolist(), importance[runs, :, tried].tolist(), probes


def _powers(modes: Modes, name: str, probes: Array) -> Run[Array]:
    """Of each mode, if one power holds for all the `probes`, which come in sets that differ only in this variable."""
    values, each = (yield from modes.values_at(probes)), len(_MOVES)
    acting = values[name] + _companion(modes, name, values)
    margins = yield from modes.margins(values)
    if modes.costly.any():  # what holds for a bound must hold for the true margin too
        exact = yield from modes.margins({key: value[:each] for key, value in values.items()}, exact=True)
        margins, acting = np.concatenate([margins, exact]), np.concatenate([acting, acting[:each]])
    (powers,) = yield from stacked(_fitted_powers, margins, acting, samples=len(acting))
    return np.asarray(powers)


def _fitted_powers(margins: Array, acting: Array) -> tuple[Array]:
    runs, _, modes = margins.shape
    margins, levels = margins.reshape(runs, -1, len(_MOVES), modes), np.log(acting).reshape(runs, -1, len(_MOVES), 1)
    falls, rises = margins[:, :, :1] - margins[:, :, 1:], levels[:, :, 1:] - levels[:, :, :1]
    defined = np.isfinite(falls).all(axis=(2, 3)) & np.isfinite(rises).all(axis=(2, 3))
    falls, rises = (np.where(defined[:, :, None, None], x, 0).reshape(runs, -1, x.shape[3]) for x in (falls, rises))
    powers = (falls * rises).sum(axis=1) / (rises**2).sum(axis=1)
    powers[abs(falls).max(axis=1) < _POWER_ERROR] = 0
    holds = abs(falls - powers[:, None] * rises).max(axis=1) < _POWER_ERROR
    is_tested = (2 * defined.sum(axis=1) >= defined.shape[1]) & defined[:, -1]
    return (np.where(holds & is_tested[:, None], powers, np.nan),)


def _companion(modes: Modes, name: str, values: dict[str, Array]) -> Array | float:
    companion = modes.companions.get(name, 0.0)
    return values[companion] if isinstance(companion, str) else companion
