"""The method for when one does not want to choose: it explores, picks an estimator, and checks it."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from .._arrays import Array
from .._inputs import count
from ._checkpoint import PathLike
from ._distributions import scalar
from ._executors import Progress
from ._importance import FULL_EFFORT, Exploration, Tally, certain, plain_samples
from ._problem import Problem
from ._results import Estimate, binomial_cov, binomial_history, missed_target_warning, replicate_summary
from ._space import MAX_CALLS, Space, fails, open_space
from ._subset import RAREST, Descent, combine, descend
from ._survey import SCALES, Survey, mean_importance

_COMMON = 0.0125  # from this pf on, plain sampling is cheap enough, and nothing can mislead it
_UNEVEN = 60  # a mean square of the weights, over pf², that calls for a better proposal
_OUT_OF_REACH = 1500  # a weight, over pf, that a run would hardly ever draw


def estimate(
    problem: Problem,
    target_cov: float = 0.05,
    seed: int | None = 0,
    max_calls: int = 1_000_000,
    executor: Any = None,
    checkpoint: PathLike | None = None,
    *,
    progress: Progress | None = None,
) -> Estimate:
    """The failure probability of any problem, by the method that suits it; `method` of the result says which.

    A common failure is counted by plain Monte Carlo. For a rare one, widened samples, a subset run and searches
    for design points find the failure regions. A normal mixture is fitted to them and tested against a second
    subset run, and fresh samples of it give an unbiased estimate. If no mixture passes, replicated subset
    simulation takes over. Whatever remains in doubt is in `warnings`.

    target_cov: the standard error to reach, as a share of pf. At 0.05 a run takes some 20,000 to 50,000 calls.
    max_calls: never exceeded; from 2,000 to 1e8. Below 70,000 the exploration is thinned.
    seed, executor, checkpoint: as for `monte_carlo`.
    progress: called with (calls made, calls expected); the second changes as the run learns.

    Valid from pf = 1 down to 1e-299. Undefined margins raise an error if they are likelier than both 1% of pf
    and 1e-9, or appear among plain samples; rarer ones count as failures, with a warning.

    >>> from ropedrum.reliability import Normal
    >>> unit = Normal(0, 1)
    >>> result = estimate(Problem(lambda x, y: 12.5 - abs(x * y), {"x": unit, "y": unit}), seed=1)
    >>> print(f"{result.pf:.0e} by {result.method}, {len(result.design_points)} design points")
    8e-07 by importance_sampling, 4 design points
    """
    target = scalar("target_cov", target_cov, above=0, at_least=1e-6, below=1)
    max_calls = count("max_calls", max_calls, most=MAX_CALLS, least=2000)
    settings = {"method": "estimate", "target_cov": target, "max_calls": max_calls}
    with open_space(problem, settings, seed, executor, checkpoint, progress, min(40_000, max_calls)) as space:
        if not space.size:
            return certain(space)
        effort = min(max_calls / FULL_EFFORT, 1.0)
        plain = plain_samples(space, max(math.ceil(2000 * effort), 200))
        share = float(fails(plain[1]).mean())
        if share >= 0.2 or (share >= _COMMON and (1 - share) / (share * target**2) < 0.8 * max_calls):
            result = _count_failures(space, plain, target, max_calls)
        else:
            result = _rare(Exploration(space, plain, effort), target, max_calls)
        if target < result.cov < math.inf and result.interval[1] > RAREST:
            result = replace(result, warnings=(missed_target_warning(result.cov, target, "calls"), *result.warnings))
        return result


def _count_failures(space: Space, plain: tuple[Array, Array], target: float, max_calls: int) -> Estimate:
    survey = Survey(space, precise=False)
    survey.note(*plain)
    survey.scatter(SCALES[1], 100)
    survey.follow(min(3000, max_calls // 10))
    searched = space.calls - len(plain[0])
    samples, failures = len(plain[0]), int(fails(plain[1]).sum())
    counts = [(samples, failures)]
    least = min(20 / target**2, 8000)
    while (binomial_cov(failures, samples) > target or samples < least) and space.calls < max_calls:
        space.total = min(
            searched + math.ceil(max(samples * (binomial_cov(failures, samples) / target) ** 2, least)), max_calls
        )
        batch = min(max(1000, samples // 10), space.batch, max_calls - space.calls)
        samples, failures = samples + batch, failures + int(fails(plain_samples(space, batch)[1]).sum())
        if samples < 1.05 * counts[-2 if len(counts) > 1 else 0][0] and len(counts) > 1:
            counts.pop()  # keeps the history short
        counts.append((samples, failures))
    history, points = binomial_history(counts, searched), survey.describe(survey.converged())
    _, pf, low, high = history[-1]
    return Estimate(
        pf,
        (low, high),
        binomial_cov(failures, samples),
        space.calls,
        "monte_carlo",
        space.seed,
        tuple(space.undefined_warnings()),
        failures,
        space.undefined,
        history,
        points,
        mean_importance(points),
    )


def _rare(exploration: Exploration, target: float, max_calls: int) -> Estimate:
    space, proposal = exploration.space, exploration.proposal
    if not proposal.has_failures():
        return exploration.result(Tally(space), [])
    pilot = max(exploration.scaled(2000), 100)
    proposal.learn(pilot, min(12 * pilot, (max_calls - space.calls) // 3))
    if proposal.pf < RAREST:  # no design hangs on its digits, so it gets one batch and no check
        max_calls = min(max_calls, space.calls + 10 * pilot)
    weights = _cross_check(exploration, pilot, max_calls)
    unevenness = float(np.minimum(weights, _OUT_OF_REACH).mean())
    if np.mean(weights > _OUT_OF_REACH) > 0.15 and (fallback := _by_subsets(exploration, target, max_calls)):
        return fallback

    least = max(min(15 / target**2, 6000), min(unevenness, 400) * min(target**-2, 400))
    tally, restarts = _sample(exploration, target, least, max_calls, patient=False), 0
    while not (tally.cov <= target and tally.is_steady()) and restarts < 3 and space.calls + 8 * pilot < max_calls:
        # A heavy sample has shown a region that the proposal slights: learn from it, and count afresh.
        proposal.learn(pilot, 4 * pilot)
        restarts += 1
        tally = _sample(exploration, target, least, max_calls, patient=restarts == 3)
    if not (tally.cov <= target and tally.is_steady()):
        _sample(exploration, target, least, max_calls, patient=True, tally=tally)

    unseen, warnings = float(np.mean(weights > max(tally.samples / 3, _OUT_OF_REACH))), []
    if unseen > max(target, 0.05):
        warnings.append(f"about {unseen:.0%} of pf lies where importance sampling did not reach: pf may be too low")
    return exploration.result(tally, warnings, unseen)


def _cross_check(exploration: Exploration, pilot: int, max_calls: int) -> Array:
    """The weights, over pf, at the failures of a fresh subset run. The proposal learns until they are even.

    Importance sampling cannot notice a region that it never samples, but such failures show it by huge weights.
    """
    space, proposal, weights, before = exploration.space, exploration.proposal, np.ones(1), math.inf
    if not any(descent.pf for descent in exploration.descents):
        return weights
    for attempts_left in range(4, -1, -1):
        if max_calls - space.calls < exploration.scaled(24_000) or (descent := exploration.descend()) is None:
            break
        if not descent.pf:
            break
        weights = np.exp(proposal.log_weights(descent.points)) / max(proposal.pf, 1e-300)
        unevenness = np.minimum(weights, _OUT_OF_REACH).mean()
        as_good_as_it_gets = 0.6 * before < unevenness < 4 * _UNEVEN
        before = unevenness
        if (
            unevenness < _UNEVEN
            or as_good_as_it_gets
            or not attempts_left
            or max_calls - space.calls < exploration.scaled(70_000)
        ):
            break
        space.total = min(space.calls + 40_000, max_calls)
        exploration.survey.leads = exploration.survey.leads[:0]
        exploration.absorb(descent, exploration.scaled(20_000))
        proposal.learn(pilot, 5 * pilot)
    return weights


def _sample(
    exploration: Exploration, target: float, least: float, max_calls: int, patient: bool, tally: Tally | None = None
) -> Tally:
    """Fresh samples until the target is met. Unless `patient`, give up if the weights prove very uneven."""
    space, proposal = exploration.space, exploration.proposal
    tally, failures = tally or Tally(space), [np.empty((0, space.size))]
    while space.calls < max_calls and not (tally.samples >= least and tally.cov <= target and tally.is_steady()):
        needed = max(least, tally.samples * min(tally.cov / target, 10) ** 2)
        if (
            not patient
            and least <= tally.samples < 60_000
            and tally.samples * tally.cov**2 > 2 * max(_UNEVEN, least / 400)
        ):
            proposal.add_pilot(np.vstack(failures), tally.samples)
            break
        space.total = min(space.calls + math.ceil(needed) - tally.samples, max_calls)
        batch = min(max(1000, tally.samples // 5), space.batch, max_calls - space.calls)
        failed = tally.add(proposal.draw(batch), proposal.log_weights)
        if tally.samples < 60_000:
            failures.append(failed)
    return tally


def _by_subsets(exploration: Exploration, target: float, max_calls: int) -> Estimate | None:
    """Replicated subset simulation, if the calls left allow enough replicates for an interval."""
    space, descents = exploration.space, list[Descent]()
    cost = 2000 * (1 - math.log10(min(descent.pf for descent in exploration.descents if descent.pf)))
    if max_calls - space.calls < 10 * cost:
        return None
    space.total = max_calls
    while (room := int((max_calls - space.calls) / (1.2 * cost))) > 0:
        descents += space.run([descend(space, 2000, 4) for _ in range(min(room, 8))], max_calls - space.calls)
        values = np.array([descent.pf for descent in descents])
        if len(values) >= 16 and values.any() and replicate_summary(values)[3] <= target:
            break
    if len(descents) < 4:
        return None
    points = exploration.survey.describe(exploration.survey.converged())
    return replace(combine(space, descents), design_points=points, importance=mean_importance(points))
