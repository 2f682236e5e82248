"""Conditional sampling: one variable integrated out exactly, over Sobol' points of the others about the design points.

It is for smooth modes whose margins are logarithms of utilisations, and takes hundreds of analyses where `estimate`
takes tens of thousands. One set of samples serves the system and each mode that matters to it.
"""

import functools
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from .._base import Array, Flags
from ._mixture import on_grid
from ._modes import Modes, Run
from ._pivot import Sampled, choose_pivot, no_pivot, pivot_tails
from ._problem import Problem, undefined_matters
from ._results import NEGLIGIBLE, Caveat, DesignPoint, Estimate, Step, interval_about, missed_target_caveat
from ._sharing import shared, stacked, times
from ._space import FARTHEST
from ._tally import LONGEST_REPLICATE, Round, Tally
from ._tangents import FAIR_SHARE, Tangent, Tangents, exposed
from ._variables import draw, stream_key
from ._variates import Recipe, inverse_phi

METHOD = "conditional_sampling"
NEGLIGIBLE_BETA = 8.0  # Φ(−8) is 6e-16, so far below NEGLIGIBLE that no curvature or count of regions makes it up

_SLOTS = 32  # equal parts of the first Sobol' coordinate, which the components share out
_WIDE_SLOTS, _PLAIN_SLOTS = 3, 1  # for what the design points do not stand for
_LEAST_SHARE, _MOST_CENTRES = 1e-3, 14  # of the design points that are sampled; the rest are added to the interval
# From this target_cov on, as in a first look at many designs, bounds steer the search and the first round may be short.
_LOOSE_TARGET = 0.1
# The first round's replicates and the points of each, by whether the target is loose and whether the terms are
# smooth. A count of failures takes more samples for an honest interval than a smooth probability does.
_FIRST_ROUNDS = {(True, True): (8, 8), (True, False): (16, 32), (False, True): (16, 32), (False, False): (16, 64)}
_PIVOT_PROBES = 4
_TOO_UNEVEN = 60  # the mean square of the weights over pf²; that of a plane is about β
_JUDGED_AT = 4096  # samples, by which the weights must be steady
_UNSEEN = 2  # samples' worth of pf that the interval allows for, since replicates may agree by chance
_IDLE_BOUND = 1e-3  # of a sample's usual weight: a bound that adds less is left to stand for its margin
_BITS = 32


class Outcome(NamedTuple):
    """Of the `system` that any watched mode fails, and of those of the `modes` that the same samples settle."""

    system: Estimate
    modes: dict[str, Estimate]


def conditional_run(
    problem: Problem,
    modes: Sequence[str],
    *,
    target_cov: float,
    seed: int,
    max_calls: int,
    farthest: float = FARTHEST,
    companions: Mapping[str, str | float] | None = None,
    each_mode: bool = False,
) -> Run[Outcome | None]:
    """A run for `run_together`. It gives None where the search or the weights look bad, and `estimate` is needed.

    farthest: the β beyond which a failure is not sought, and only a bound is given.
    companions: for a variable, the number or the other variable that is added to it before it acts.
    each_mode: whether the modes' own estimates are wanted. That of the system is the same either way.
    """
    is_loose = target_cov >= _LOOSE_TARGET
    watched = Modes(problem, modes, companions or {}, exact=not is_loose)
    tangents = Tangents(watched, farthest)
    yield from tangents.find()
    relevant, medians_fail = tangents.relevant, any(margin <= 0 for margin in tangents.at_medians)
    is_remote = not medians_fail and all(tangent.beta > NEGLIGIBLE_BETA for tangent in relevant)
    # Plain samples need no design point where the medians fail, and a rough one will do where pf is negligible.
    if any(map(math.isnan, tangents.at_medians)) or not (medians_fail or tangents.is_sure(NEGLIGIBLE_BETA)):
        return None
    if not relevant and not medians_fail:
        return Outcome(_unreached(watched, seed), {})

    sampler = _Sampler(watched, tangents, seed, medians_fail)
    yield from sampler.prepare()
    tally = Tally(*_FIRST_ROUNDS[is_loose, sampler.is_smooth()], columns=2 + len(modes))
    while watched.calls + tally.next_round().samples * (1 if watched.exact else 2) <= max_calls:
        yield from tally.add((yield from sampler.weights(tally.next_round())), watched.calls)
        if is_remote or (tally.cov(0) <= target_cov and tally.is_steady(0)):
            break
        if tally.samples >= _JUDGED_AT and not (tally.is_steady(0) and tally.unevenness(0) < _TOO_UNEVEN):
            return None
    if not tally.samples or not tally.mean(0) > 0 or not (is_remote or tally.is_steady(0)):
        return None

    if undefined_matters(sampler.unit * tally.mean(-1), sampler.unit * tally.mean(0)):
        return None

    system = yield from sampler.estimate(tally, 0, relevant)
    if system.cov > target_cov and not system.is_negligible:
        system = system.with_caveats([missed_target_caveat(system.cov, target_cov, "calls")])
    served = {}
    for mode in sampler.served_modes() if each_mode else ():
        if tally.mean(1 + mode) > 0 and (
            is_remote or (tally.is_steady(1 + mode) and tally.cov(1 + mode) <= max(target_cov, system.cov))
        ):
            served[modes[mode]] = yield from sampler.estimate(tally, 1 + mode, [t for t in relevant if t.mode == mode])
    return Outcome(system, served)


def _unreached(modes: Modes, seed: int) -> Estimate:
    history = (Step(modes.calls, 0.0, 0.0, NEGLIGIBLE),)
    estimate = Estimate(0.0, (0.0, NEGLIGIBLE), math.inf, modes.calls, METHOD, seed, history=history)
    sentence = f"no failure found within β = {NEGLIGIBLE_BETA:g}: pf is not zero, only below {NEGLIGIBLE:g}"
    return estimate.with_caveats([Caveat("negligible", sentence)])


@functools.lru_cache(maxsize=16)
def _sobol(seed: int, dimensions: int) -> np.typing.NDArray[np.uint64]:
    from scipy.stats import qmc

    generator = np.random.Generator(np.random.PCG64(stream_key(seed, "conditional Sobol' points")))
    return (qmc.Sobol(dimensions, bits=_BITS, rng=generator).random(LONGEST_REPLICATE) * 2.0**_BITS).astype(np.uint64)


@functools.lru_cache(maxsize=16)  # the designs of a table all use the same points
def _draws(seed: int, size: int, round_: Round) -> tuple[np.typing.NDArray[np.intp], Array]:
    """Each sample's slot, and its standard normal values. A random digital shift makes each replicate unbiased."""
    stream, dimensions = [(stream_key(seed, "digital shifts"), Recipe("uniform"))], 1 + size
    shifts = draw(stream, round_.replicates.start * dimensions, len(round_.replicates) * dimensions)
    digits = (shifts.reshape(-1, 1, dimensions) * 2.0**_BITS).astype(np.uint64)
    unit = ((_sobol(seed, dimensions)[round_.first : round_.end] ^ digits) + 0.5).reshape(-1, dimensions) / 2.0**_BITS
    return (unit[:, 0] * _SLOTS).astype(np.intp), inverse_phi(unit[:, 1:])


class _Sampler:
    """Normal components about the design points, a wider one about the likeliest, and the plain distribution."""

    def __init__(self, modes: Modes, tangents: Tangents, seed: int, medians_fail: bool) -> None:
        self._modes, self._seed, self._tangents = modes, seed, tangents.relevant
        self._pivot = no_pivot(modes)
        self._chances = np.array([tangent.probability for tangent in self._tangents])
        self.unit = 1.0 if medians_fail else float(self._chances.sum())  # of the weights, so that none underflows
        self._centred = (
            0 if medians_fail else min(int((self._chances >= _LEAST_SHARE * self.unit).sum()), _MOST_CENTRES)
        )
        self._medians_fail = medians_fail
        self._means, self._scales = np.zeros((1, modes.size)), np.ones(1)
        self._ends = np.array([_SLOTS])  # of each component's slots

    def prepare(self) -> Run[None]:
        modes = self._modes
        if not self._tangents:
            return
        if self._centred:
            centres = np.array([tangent.design_point for tangent in self._tangents[: self._centred]])
            self._means, self._scales, self._ends = yield from stacked(
                _mixture, centres, self._chances[: self._centred]
            )
        normals, owners = np.array([t.normal for t in self._tangents]), [t.mode for t in self._tangents]
        scatter = _draws(self._seed, modes.size, Round(range(1), 0, _PIVOT_PROBES))[1]
        points = self._means.take([k % max(self._centred, 1) for k in range(_PIVOT_PROBES)], axis=0) + scatter
        self._pivot = yield from choose_pivot(modes, normals, owners, self._chances, points)
        costly = modes.costly
        if any(costly[mode] for mode in owners[: self._centred]):
            modes.exact = True  # its bound would settle hardly any sample

    def weights(self, round_: Round) -> Run[Array]:
        """[sample, column]: terms whose means are the pf of the system, of each mode and of a NaN, over the unit."""
        modes, pivot = self._modes, self._pivot
        points, rest, whole = yield from stacked(
            _sample,
            *_draws(self._seed, modes.size, round_),
            self._means,
            self._scales,
            self._ends,
            pivot.direction,
            math.log(self.unit),
            has_pivot=bool(pivot.name),
            all_follow=not any(map(math.isnan, pivot.powers.tolist())),
            samples=round_.samples,
        )
        values = yield from modes.values_at(points)
        sampled = Sampled(modes, pivot, points, values, (yield from modes.margins(values)))
        weights, rows = yield from shared(_terms, (sampled, rest, whole), sampled.kind, round_.samples)
        if rows.size:
            margins = sampled.margins.copy()
            margins[rows] = yield from modes.margins({name: v[rows] for name, v in values.items()}, exact=True)
            sampled = sampled._replace(margins=margins)
            weights, _ = yield from shared(_terms, (sampled, rest, whole), sampled.kind, round_.samples)
        return weights

    def is_smooth(self) -> bool:
        """Whether the pivot moves the mode of every design point that is sampled."""
        return all(abs(self._pivot.powers[tangent.mode]) > 0 for tangent in self._tangents[: self._centred or None])

    def served_modes(self) -> list[int]:
        """Those that were worked out at every sample, and have a fair share of the samples."""
        likely = {t.mode for t in self._tangents if t.probability >= FAIR_SHARE * self.unit and not t.is_guess}
        return sorted(mode for mode in likely if not self._modes.costly[mode])

    def estimate(self, tally: Tally, column: int, tangents: list[Tangent]) -> Run[Estimate]:
        unsampled = [] if self._medians_fail else self._tangents[self._centred :]
        left_out = sum(tangent.probability for tangent in unsampled if column in (0, 1 + tangent.mode))
        history = []
        for calls, replicates, samples, means, covs in tally.standings:
            pf = min(self.unit * means[column], 1.0)
            if pf > 0:
                low, high = interval_about(pf, covs[column], replicates - 1)
                high = min(high * (1 + _UNSEEN / samples) + left_out, 1.0)
                history.append(Step(calls, pf, low * (1 - _UNSEEN / samples), high))
        calls, pf, low, high = history[-1]

        shown = [tangent for tangent in exposed(tangents) if tangent.is_settled and not tangent.is_guess]
        points, weights = (yield from self._described(shown)), [tangent.probability for tangent in shown]
        importance = {
            name: sum(weight * point.importance[name] for weight, point in zip(weights, points, strict=True))
            / sum(weights)
            for name in (points[0].importance if points else ())
        }
        return Estimate(
            pf,
            (low, high),
            tally.cov(column),
            calls,
            METHOD,
            self._seed,
            history=tuple(history),
            design_points=points,
            importance=importance,
        )

    def _described(self, tangents: list[Tangent]) -> Run[tuple[DesignPoint, ...]]:
        if not tangents:
            return ()
        values = yield from self._modes.values_at(np.array([tangent.design_point for tangent in tangents]))
        points = []
        for row, tangent in enumerate(tangents):
            assert tangent.normal is not None
            own = {name: float(value[row]) for name, value in values.items()}
            importance = self._modes.joint.importance(tangent.normal)
            points.append(DesignPoint(tangent.beta, own, importance, tuple(tangent.design_point.tolist())))
        return tuple(points)


# In what follows, each array has a first axis of runs.


def _mixture(centres: Array, chances: Array) -> tuple[Array, Array, Array]:
    """The components' means and scales, and the ends of their slots.

    A design point has at least one slot, and the rest go by their probabilities.
    """
    (runs, count, size), centres = centres.shape, on_grid(centres)
    means = np.concatenate([centres, centres[:, :1], np.zeros((runs, 1, size))], axis=1)
    scales = np.ones((runs, count + 2))
    scales[:, -2] += 1.2 / math.sqrt(size)  # so that it costs the same for any number of variables
    spare, ends = _SLOTS - _WIDE_SLOTS - _PLAIN_SLOTS - count, np.empty((runs, count + 2), np.intp)
    ends[:, :-2] = np.round(spare * chances.cumsum(axis=1) / chances.sum(axis=1, keepdims=True)) + range(1, count + 1)
    ends[:, -2:] = _SLOTS - _PLAIN_SLOTS, _SLOTS
    return means, scales, ends


def _sample(
    slots: Array,
    normal: Array,
    means: Array,
    scales: Array,
    ends: Array,
    direction: Array,
    log_unit: Array,
    *,
    has_pivot: bool,
    all_follow: bool,
) -> tuple[Array, Array, Array]:
    """Points, with the weights of all but the pivot and those of the whole point."""
    own = np.arange(len(slots))[:, None], (slots[:, :, None] >= ends[:, None]).sum(axis=2)  # each sample's component
    shares = np.diff(ends, prepend=0) / _SLOTS
    means_along = times(means, direction)
    means_across = means - _outer(means_along, direction)
    normal = _turned(normal, (means_across if all_follow else means)[:, 0])
    along = times(normal, direction)
    across = means_across[own] + scales[own][:, :, None] * (normal - _outer(along, direction))
    # Where every mode follows a power, any value of the pivot will do, so the likeliest at failure is taken.
    along = np.broadcast_to(means_along[:, :1], along.shape) if all_follow else along + means_along[own]

    squares, dimensions, scales = (across**2).sum(axis=2)[:, :, None], direction.shape[1] - has_pivot, scales[:, None]
    apart = squares - 2 * across @ means_across.swapaxes(1, 2) + (means_across**2).sum(axis=2)[:, None]
    logs = (squares - apart / scales**2) / 2 - dimensions * np.log(scales) + log_unit[:, None, None]
    rest = 1 / times(np.exp(logs), shares)
    whole = 1 / times(np.exp(logs + _outer(along, means_along) - means_along[:, None] ** 2 / 2), shares)
    return across + _outer(along, direction), rest, np.minimum(whole, 1e300)


def _outer(columns: Array, rows: Array) -> Array:
    return columns[:, :, None] * rows[:, None]


def _turned(normal: Array, towards: Array) -> Array:
    """The samples mirrored so that their first coordinate, which is spread most evenly, runs along `towards`."""
    mirror = towards / np.sqrt(np.vecdot(towards, towards))[:, None]
    mirror[:, 0] += np.copysign(1, mirror[:, 0])
    turned = normal - _outer(times(normal, mirror), 2 * mirror / np.vecdot(mirror, mirror)[:, None])
    return np.where(towards[:, None].any(axis=2, keepdims=True), turned, normal)


def _terms(items: list[tuple[Sampled, Array, Array]]) -> Iterable[tuple[Array, np.typing.NDArray[np.intp]]]:
    """For each run's samples and their two weights: the terms, and the rows at which a bound will not do."""
    runs = [sampled for sampled, _, _ in items]
    rest, whole = np.array([item[1:] for item in items]).swapaxes(0, 1)
    margins, powers = np.array([run.margins for run in runs]), np.array([run.pivot.powers for run in runs])
    tails, follows = pivot_tails(runs, margins, powers), ~np.isnan(powers)[:, None]
    failed = margins <= 0
    system = _union(follows, tails, failed, rest, whole)
    matters = np.zeros(system.shape, bool)
    if (costly := np.array([run.modes.costly for run in runs])[:, None]).any():
        # A bound need be worked out only where it would change the system's term.
        matters = abs(system - _union(follows, tails * ~costly, failed & ~costly, rest, whole)) > _IDLE_BOUND
    each = np.where(follows, rest[:, :, None] * (tails[0] + tails[1]), whole[:, :, None] * failed)
    terms = np.concatenate([system[:, :, None], each, (whole * np.isnan(margins).any(axis=2))[:, :, None]], axis=2)
    return zip(terms, [row.nonzero()[0] for row in matters], strict=True)


def _union(follows: Flags, tails: Array, failed: Flags, rest: Array, whole: Array) -> Array:
    """The system's term: the tails of the modes that follow a power, and a count of what only the others fail."""
    largest = functools.reduce(np.maximum, np.moveaxis(tails, 3, 0))  # NumPy is slow to reduce a short last axis
    term = rest * np.minimum(largest[0] + largest[1], 1)
    if not follows.all():
        term += np.where((failed & ~follows).any(axis=2) & ~(failed & follows).any(axis=2), whole, 0)
    return np.asarray(term)
