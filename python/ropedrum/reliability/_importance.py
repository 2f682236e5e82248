"""Importance sampling: exploring for the failure regions, and the weighted count of fresh samples."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from .._arrays import Array
from .._inputs import count
from ._checkpoint import PathLike
from ._distributions import scalar
from ._executors import Progress
from ._problem import Problem
from ._proposal import Proposal
from ._results import Estimate, Step, binomial_interval, interval_about, missed_target_warning
from ._space import FARTHEST, MAX_CALLS, Space, fails, open_space
from ._subset import Descent, descend, no_failure_found
from ._survey import SCALES, Survey, mean_importance, settle
from ._variates import inverse_phi

FULL_EFFORT = 70_000  # calls; with fewer allowed, every stage shrinks in proportion
_CHAIN_WORTH = 0.06  # of an independent sample, for a point of a subset run
_NEGLIGIBLE = 1e-15


class Tally:
    """The running moments of the weights of failed samples, in units of `unit` so that nothing underflows."""

    def __init__(self, space: Space) -> None:
        self.space = space
        self.samples = self.failures = 0
        self.history: list[Step] = []
        self._log_unit = -math.inf  # the largest weight so far
        self._sums = np.zeros(4)  # of the weights to the powers 1, 2 and 4, and of the undefined samples' weights
        self._undefined_example: Array | None = None

    def add(self, points: Array, weigh: Callable[[Array], Array]) -> Array:
        """Evaluate `points`, whose log weights `weigh` gives, and return the failed ones."""
        margin = self.space.evaluate(points)
        failed = fails(margin)
        self.samples += len(points)
        if failed.any():
            logs, undefined = weigh(points[failed]), np.isnan(margin[failed])
            log_unit = max(self._log_unit, float(logs.max()))
            weights = np.exp(logs - log_unit)
            self._sums *= math.exp(self._log_unit - log_unit) ** np.array([1, 2, 4, 1])
            self._sums += [weights.sum(), (weights**2).sum(), (weights**4).sum(), weights[undefined].sum()]
            if undefined.any() and (self._undefined_example is None or weights[undefined].max() == 1):
                self._undefined_example = points[failed][np.argmax(np.where(undefined, logs, -np.inf))]
            self._log_unit, self.failures = log_unit, self.failures + len(logs)
            if len(self.history) >= 256:
                del self.history[1::2]
            self.history.append(Step(self.space.calls, self.pf, *self.interval))
        return points[failed]

    @property
    def pf(self) -> float:
        return min(math.exp(self._log_unit) * float(self._sums[0]) / self.samples, 1.0)

    @property
    def cov(self) -> float:
        if not self.failures:
            return math.inf
        return math.sqrt(max(self._sums[1] / self._sums[0] ** 2 - 1 / self.samples, 0))

    @property
    def freedom(self) -> float:
        """How many samples the variance itself rests on (Satterthwaite 1946). Few mean a heavy tail of weights."""
        return float(2 * self._sums[1] ** 2 / self._sums[2]) if self.failures else 0.0

    @property
    def interval(self) -> tuple[float, float]:
        return interval_about(self.pf, self.cov, self.freedom)

    def is_steady(self) -> bool:
        """No single sample carries much of the estimate."""
        return self.failures > 0 and self._sums[0] > 35

    def weigh_undefined(self) -> None:
        if self.failures:
            self.space.weigh_undefined(self.pf * self._sums[3] / self._sums[0], self.pf, self._undefined_example)


class Exploration:
    """All that is known of where failure lies, gathered into a proposal. It starts from plain samples."""

    def __init__(self, space: Space, plain: tuple[Array, Array], effort: float) -> None:
        self.space, self.effort = space, effort
        self.survey, self.proposal = Survey(space, precise=False), Proposal(space)
        self.bound = binomial_interval(0, len(plain[0]))[1]  # on pf, should no failure be found
        self.descents: list[Descent] = []
        self._centred: set[bytes] = set()
        survey, proposal = self.survey, self.proposal
        proposal.add_centred(1.0, *plain)
        survey.note(*plain)

        far = self._scatter(self.scaled(500))
        if not survey.surface.origin_fails:
            crossings = survey.scan(np.vstack([survey.axes(), *_trend(*plain)]), self.scaled(4000))
            proposal.add_centres(crossings[np.argsort(np.linalg.norm(crossings, axis=1), kind="stable")])
        descent = self.descend(first=plain)
        if not len(far) and not (descent and descent.pf):  # nothing to go by: look harder
            far = self._scatter(self.scaled(3000))
        # The least widened come first, and are the likeliest to matter.
        settled = space.run([settle(space, far[: self.scaled(80)], 24)])[0]
        self._lead_to(settled)
        self.absorb(descent, self.scaled(6000), from_origin=True)
        proposal.add_population(settled, 1.0)

    def scaled(self, calls: int) -> int:
        return math.ceil(self.effort * calls)

    def _scatter(self, samples: int) -> Array:
        failed = []
        for scale in SCALES:
            points, margin = self.survey.scatter(scale, samples)
            self.proposal.add_centred(scale, points, margin)
            failed.append(points[fails(margin)][:40])
        return np.vstack(failed)

    def _lead_to(self, failures: Array) -> None:
        if not self.survey.surface.origin_fails:
            self.survey.add_leads(failures)

    def descend(self, first: tuple[Array, Array] | None = None) -> Descent | None:
        """A subset run, unless it overruns its share of the calls."""
        search = descend(self.space, max(self.scaled(1000), 50), 4, spread_out=True, first=first)
        for descent in self.space.run([search], self.scaled(18_000)):
            self.descents.append(descent)
            self.bound = min(self.bound, descent.bound)
            return descent
        return None

    def absorb(self, descent: Descent | None, budget: int, from_origin: bool = False) -> None:
        """Offer the proposal a subset run's failures, and the design points that any leads end at."""
        if descent is not None:
            self._lead_to(descent.points)
        if not self.survey.surface.origin_fails:
            self.survey.follow(budget, descent.pf if descent else 0.0, from_origin)
            new = [found.point for found in self.survey.found if found.point.tobytes() not in self._centred]
            self._centred.update(point.tobytes() for point in new)
            self.proposal.add_centres(np.array([point for point in new if np.linalg.norm(point) <= FARTHEST]))
            self.proposal.basis = self.survey.active_directions()
        if descent is not None:
            self.proposal.add_population(descent.points, _CHAIN_WORTH if self.space.size > 6 else 0.3)

    def result(self, tally: Tally, warnings: list[str], unseen: float = 0.0) -> Estimate:
        """`unseen` is the share of pf that the samples are known to have had no chance of reaching."""
        space = self.space
        if not tally.samples or tally.pf == 0:
            return self._unmeasured()
        tally.weigh_undefined()
        low, high = tally.interval
        high = min(high / (1 - min(unseen, 0.9)), 1.0)
        if not tally.is_steady():
            warnings.append("a few samples carry much of the estimate: pf may be too low and the interval too narrow")
        if tally.pf < _NEGLIGIBLE:
            warnings.append(f"pf is below {_NEGLIGIBLE:g}: read it as negligible, since no input is known so far out")
        points = self.survey.describe(self.survey.converged())
        history = (*tally.history[:-1], Step(space.calls, tally.pf, low, high))
        return Estimate(
            tally.pf,
            (low, high),
            tally.cov,
            space.calls,
            "importance_sampling",
            space.seed,
            (*warnings, *space.undefined_warnings()),
            undefined=space.undefined,
            history=history,
            design_points=points,
            importance=mean_importance(points),
        )

    def _unmeasured(self) -> Estimate:
        estimate = no_failure_found(self.space, self.bound, "importance_sampling")
        if not self.proposal.has_failures():
            return estimate
        bound = max([self.bound, *(10 * descent.pf for descent in self.descents)])
        warning = f"failure is possible, but too rare to measure: pf is not zero, only below about {bound:.2e}"
        history = (Step(self.space.calls, 0.0, 0.0, bound),)
        return replace(estimate, interval=(0.0, bound), warnings=(warning, *estimate.warnings[1:]), history=history)


def _trend(points: Array, margin: Array) -> list[Array]:
    """The direction in which the margin's rank falls, which a stepped or noisy margin hides from a gradient."""
    _, group, counts = np.unique(margin, return_inverse=True, return_counts=True)
    if len(counts) < 2 or len(points) < 3 * points.shape[1]:
        return []
    scores = inverse_phi((np.cumsum(counts) - counts / 2) / len(margin))[group]
    slope = np.linalg.solve(points.T @ points, points.T @ (scores.mean() - scores))
    return [slope / np.linalg.norm(slope)]


def plain_samples(space: Space, samples: int) -> tuple[Array, Array]:
    points = space.normal(samples)
    return points, space.evaluate_plain(points)


def certain(space: Space) -> Estimate:
    """With no random variable, one call settles the matter."""
    pf = float(fails(plain_samples(space, 1)[1])[0])
    warnings = (f"no variable is random, so pf is exactly {pf:g}", *space.undefined_warnings())
    return Estimate(
        pf, (pf, pf), 0.0, 1, "exact", space.seed, warnings, int(pf), space.undefined, (Step(1, pf, pf, pf),)
    )


def importance_sampling(
    problem: Problem,
    samples: int = 10_000,
    seed: int | None = 0,
    target_cov: float | None = None,
    executor: Any = None,
    checkpoint: PathLike | None = None,
    *,
    progress: Progress | None = None,
) -> Estimate:
    """pf = mean of 1[g ≤ 0]·φ/q over samples of q, a normal mixture fitted to every failure region found.

    samples: how many to draw from q, from 100 to 1e8; with `target_cov`, the most. Finding q takes some 20,000
        calls more, which `calls` includes.
    seed, target_cov, executor, checkpoint, progress: as for `monte_carlo`.

    Valid down to pf = 1e-299. Unlike `estimate`, it does not test q against an independent method.

    >>> from ropedrum.reliability import Normal
    >>> print(f"{importance_sampling(Problem(lambda x: 5 - x, {'x': Normal(0, 1)}), seed=1).beta:.1f}")
    5.0
    """
    samples = count("samples", samples, most=MAX_CALLS, least=100)
    target = None if target_cov is None else scalar("target_cov", target_cov, above=0, below=1)
    settings = {"method": "importance_sampling", "samples": samples, "target_cov": target}
    with open_space(problem, settings, seed, executor, checkpoint, progress, 20_000 + samples) as space:
        if not space.size:
            return certain(space)
        exploration, tally = Exploration(space, plain_samples(space, 2000), 1.0), Tally(space)
        proposal = exploration.proposal
        if proposal.has_failures():
            proposal.learn(2000, 24_000)
            space.total = space.calls + samples
            while tally.samples < samples and not (target and tally.cov <= target and tally.is_steady()):
                batch = min(max(1000, tally.samples // 4), space.batch, samples - tally.samples)
                tally.add(proposal.draw(batch), proposal.log_weights)
        missed = target is not None and tally.cov > target
        return exploration.result(tally, [missed_target_warning(tally.cov, target or 0, "samples")] if missed else [])
