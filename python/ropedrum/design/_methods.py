"""The general methods of `reliability`, run on one check of a drum or on its system."""

import dataclasses
import math
from contextlib import nullcontext
from typing import Any

import numpy as np

from .. import reliability
from .._base import ConvergenceError, pool
from ..reliability import (
    APPROXIMATIONS,
    BLOCK,
    NO_INTERVAL,
    Caveat,
    Estimate,
    PathLike,
    Problem,
    Progress,
    UndefinedMarginError,
    monte_carlo_modes,
)
from ._impossible import ImpossibleDraws
from ._limit_state import Margin, UncertainDrum, Verdicts

_SAMPLES = {"monte_carlo": 1_000_000, "sobol_sampling": 2**17}  # the other methods have defaults of their own
_AUTO_CALLS = 1_000_000
_FEW_TURNS = 200  # such drums take little memory, and larger blocks spare the fixed cost of their checks
_FEWEST_CALLS, _MOST_CALLS = 2000, 10**8  # that `reliability.estimate` takes


def most_calls(drum: UncertainDrum) -> int:
    """That "auto" may spend on one check."""
    return min(max(drum.settings.samples or _AUTO_CALLS, _FEWEST_CALLS), _MOST_CALLS)


def count_failures(
    drum: UncertainDrum, impossible: ImpossibleDraws, executor: Any, checkpoint: PathLike | None, progress: Progress
) -> tuple[Estimate, dict[str, Estimate]]:
    """Plain Monte Carlo: of the system, and of each check."""
    settings, samples = drum.settings, drum.settings.samples or _SAMPLES["monte_carlo"]
    problem = drum.problem(Verdicts(drum), "fail")
    try:
        with pool(samples // BLOCK) if executor is None else nullcontext(executor) as workers:
            return monte_carlo_modes(
                problem,
                drum.checks,
                samples,
                settings.seed,
                settings.target_cov,
                workers,
                checkpoint,
                progress,
                apart=not impossible.count_as_failures,
                block=2 * BLOCK if drum.nominal.winding.turns <= _FEW_TURNS else BLOCK,
            )
    except UndefinedMarginError as error:
        raise impossible.refusal(error) from None


def estimate_alone(
    drum: UncertainDrum,
    mode: str,
    impossible: ImpossibleDraws,
    executor: Any = None,
    checkpoint: PathLike | None = None,
    progress: Progress | None = None,
) -> Estimate:
    """Of one check or of the system, by the method of the drum's settings; for "auto", by the general search."""
    settings, method = drum.settings, drum.settings.method
    problem = drum.problem(Margin(drum, mode, apart=impossible.are_apart), settings.undefined)
    options = {"seed": settings.seed, "executor": executor, "checkpoint": checkpoint, "progress": progress}
    if settings.target_cov is not None and method in ("auto", "importance_sampling"):
        options["target_cov"] = settings.target_cov
    try:
        if method in APPROXIMATIONS:
            return _approximation(problem, method, options)
        if method == "auto":
            return reliability.estimate(problem, max_calls=most_calls(drum), **options)
        if samples := settings.samples or _SAMPLES.get(method):
            options["samples"] = samples
        estimate: Estimate = getattr(reliability, method)(problem, **options)
        return estimate
    except UndefinedMarginError as error:  # the method knows only of a NaN, and not of the rule behind it
        raise impossible.refusal(error) from None


def _approximation(problem: Problem, method: str, options: dict[str, Any]) -> Estimate:
    """FORM or SORM as an Estimate, whose interval runs from 0 to 1."""
    blank = Estimate(0.0, (0.0, 1.0), math.inf, 0, method, options["seed"])
    try:
        found: reliability.Approximation = getattr(reliability, method)(problem, **options)
    except ConvergenceError as error:  # no uncertain field can change the outcome, which is then that of the medians
        medians = {path: np.atleast_1d(variable.quantile(0.5)) for path, variable in problem.variables.items()}
        certain = not problem.limit_state(**medians)[0] > 0
        return dataclasses.replace(blank, pf=float(certain)).with_caveats([Caveat("no_design_point", str(error))])
    estimate = dataclasses.replace(
        blank,
        pf=max(found.pf, found.system_pf) if method == "form" else found.pf,  # of all design points, not the nearest
        calls=found.calls,
        design_points=tuple(found.design_points),
        importance=dict(found.importance),
    )
    return estimate.with_caveats([*found.caveats, NO_INTERVAL])


def reconciled(system: Estimate, modes: dict[str, Estimate]) -> tuple[Estimate, dict[str, Estimate]]:
    """The system fails whenever a check does, so where their separate runs disagree, the worse one stands."""
    worst = max(modes.values(), key=lambda estimate: estimate.pf)
    caveats = (*system.caveats, *worst.caveats)
    if worst.interval[0] > system.interval[1]:
        system = worst.with_caveats(caveats)
    elif worst.pf > system.pf:
        interval = (min(system.interval[0], worst.interval[0]), max(system.interval[1], worst.interval[1]))
        system = dataclasses.replace(worst if system.pf == 0 else system, pf=worst.pf, interval=interval)
        system = system.with_caveats(caveats)
    return system, {check: at_most(estimate, system) for check, estimate in modes.items()}


def at_most(estimate: Estimate, system: Estimate) -> Estimate:
    """A check is no likelier to fail than the system. Its own run may say so by chance, or know only a bound."""
    low, high = estimate.interval
    if estimate.pf > system.pf > 0:
        return dataclasses.replace(estimate, pf=system.pf, interval=(min(low, system.interval[0]), high))
    if estimate.pf == 0 and high > system.interval[1]:
        return dataclasses.replace(estimate, interval=(0.0, system.interval[1]))
    return estimate
