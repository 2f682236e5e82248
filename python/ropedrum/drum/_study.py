"""The reliability study of a drum: the general methods, run on the drum's limit states."""

import dataclasses
import math
import os
from collections.abc import Callable, Mapping
from contextlib import nullcontext
from dataclasses import dataclass
from typing import Any

from .. import reliability
from .._errors import ConvergenceError, InputError, suggestion
from .._lazy import cached_property
from .._threads import pool
from ..reliability import Estimate, Problem
from ..reliability._checkpoint import PathLike
from ..reliability._executors import Progress, checked_progress
from ..reliability._monte_carlo import BLOCK, monte_carlo_modes
from ..reliability._results import Printable
from ._analysis import analyse
from ._drum import Drum, checked_drum
from ._limit_state import SYSTEM, Margin, Verdicts
from ._parts import StudySettings

_SAMPLES = {"monte_carlo": 1_000_000, "sobol_sampling": 2**17}  # the other methods have defaults of their own
_APPROXIMATE = ("form", "sorm")


@dataclass(frozen=True, repr=False)
class Study(Printable):
    """The failure probabilities of a drum: of each check in `modes`, and of the `system`, which any check fails.

    Each has the reference period of the load's distribution. `drum.study` holds the settings that were used, and
    `variables` the uncertain fields.
    """

    drum: Drum
    system: Estimate
    modes: dict[str, Estimate]
    variables: dict[str, reliability.Distribution]
    warnings: tuple[str, ...]

    @property
    def governing(self) -> str | None:
        """The check that is likeliest to fail; None if no failure was found."""
        check = max(self.modes, key=lambda name: self.modes[name].pf)
        return check if self.modes[check].pf > 0 else None

    @property
    def passed(self) -> bool | None:
        """Whether the whole 95% interval of the system's β reaches `target_beta`, and its cov is within a
        `target_cov` that was asked for; None with neither target."""
        settings = self.drum.study
        if settings.target_beta is None and settings.target_cov is None:
            return None
        return not self._imprecise and assured_beta(self.system) >= (settings.target_beta or -math.inf)

    @property
    def _imprecise(self) -> bool:
        return self.system.method not in _APPROXIMATE and self.system.cov > (self.drum.study.target_cov or math.inf)

    @cached_property
    def importance(self) -> dict[str, float]:
        """Each uncertain field's share in the system's failure; from FORM where the method itself gives none."""
        if self.system.importance:
            return self.system.importance
        return dict(estimate_mode(_with(self.drum, method="form"), SYSTEM).importance)

    def _rows(self) -> list[tuple[str, str]]:
        rows = [(name, summary(estimate)) for name, estimate in {SYSTEM: self.system, **self.modes}.items()]
        rows.append(("method", f"{self.system.method}, {self.system.calls:,} calls, seed {self.system.seed}"))
        if self.passed is not None:
            rows.append(("target", "met" if self.passed else "missed"))
        return rows

    def __repr__(self) -> str:
        return str(self)


def summary(estimate: Estimate) -> str:
    low, high = estimate.interval
    if estimate.pf == 0 and high == 1:
        return "no design point was found"
    if estimate.pf == 0:
        return f"pf < {high:.2e}, beta > {estimate.beta_interval[0]:.2f}"
    interval = "" if estimate.method in _APPROXIMATE else f" ({low:.2e} to {high:.2e})"
    return f"pf {estimate.pf:.2e}{interval}, beta {estimate.beta:.2f}"


def assured_beta(estimate: Estimate) -> float:
    """The low end of its interval; β itself for an approximation that found a design point, which has no interval."""
    return estimate.beta if estimate.method in _APPROXIMATE and estimate.pf > 0 else estimate.beta_interval[0]


def study(
    drum: Drum,
    method: str | None = None,
    samples: int | None = None,
    seed: int | None = None,
    *,
    target_cov: float | None = None,
    target_beta: float | None = None,
    correlation: Mapping[tuple[str, str], float] | None = None,
    undefined: str | None = None,
    executor: Any = None,
    checkpoint: PathLike | None = None,
    progress: Progress | None = None,
) -> Study:
    """The probability that a drum with uncertain fields fails, for each check and for the system.

    An argument left out comes from `drum.study`, the [study] table of a case file. Safety factors play no part.

    Args:
        drum: with a distribution in at least one field.
        method: "auto" (the default: `reliability.estimate`), "monte_carlo", "sobol_sampling",
            "importance_sampling", "subset_simulation", "form" or "sorm".
        samples: the method's sample count, a million for Monte Carlo by default; for "auto", the most calls
            that it may spend on each check.
        seed: one seed gives one result, whatever the threads or the executor; 0 by default.
        target_cov: stop when the standard error is this share of pf; 0.05 for "auto" by default.
        target_beta: the reliability index that `passed` is judged against.
        correlation: {(field, field): Pearson coefficient}, with fields named like "barrel.wall".
        undefined: "raise" (the default) stops at an impossible draw; "fail" counts it as a failure.
        executor: a Dask Client or a concurrent.futures executor.
        checkpoint: a file from which a stopped run resumes. Methods other than Monte Carlo keep one more beside
            it for each check, with the check's name appended.
        progress: called with (done, total).

    >>> from ropedrum.reliability import Gumbel, LogNormal
    >>> drum = Drum.from_dict({
    ...     "barrel": {"diameter": "500 mm", "wall": "14 mm", "length": "1.4 m"},
    ...     "material": {"modulus": "210 GPa", "yield_strength": LogNormal(380e6, cov=0.07)},
    ...     "discs": {"thickness": "25 mm", "hub_diameter": "200 mm"},
    ...     "rope": {"diameter": "20 mm", "stiffness": "16 MN"},
    ...     "winding": {"tension": Gumbel(60e3, cov=0.15), "pitch": "22 mm", "turns": 60},
    ... })
    >>> result = study(drum, method="monte_carlo", samples=200_000, seed=1)
    >>> result.governing, round(result.system.beta, 1)
    ('yield', 2.9)
    """
    if correlation is not None and not isinstance(correlation, Mapping):
        raise InputError('correlation must be a mapping like {("barrel.wall", "discs.thickness"): 0.5}')
    pairs = None if correlation is None else [{"between": pair, "pearson": r} for pair, r in correlation.items()]
    drum = _with(
        checked_drum(drum),
        method=method,
        samples=samples,
        seed=seed,
        target_cov=target_cov,
        target_beta=target_beta,
        correlation=pairs,
        undefined=undefined,
    )
    settings, report = drum.study, checked_progress(progress)
    verdicts = Verdicts(drum, strict=settings.undefined == "raise")
    nominal = analyse(drum)
    if settings.method == "monte_carlo":
        samples = settings.samples or _SAMPLES[settings.method]
        with pool(samples // BLOCK) if executor is None else nullcontext(executor) as workers:
            system, modes = monte_carlo_modes(
                _problem(verdicts, settings),
                verdicts.checks,
                samples,
                settings.seed,
                settings.target_cov,
                workers,
                checkpoint,
                report,
            )
    else:
        names, modes = (SYSTEM, *verdicts.checks), {}
        for k, name in enumerate(names):
            file = checkpoint if checkpoint is None or name == SYSTEM else f"{os.fspath(checkpoint)}.{name}"
            modes[name] = estimate_mode(drum, name, executor, file, _part_of(report, k, len(names)))
        system = _at_least(modes.pop(SYSTEM), modes)
        modes = {check: _at_most(estimate, system) for check, estimate in modes.items()}
    return Study(drum, system, modes, verdicts.variables, (*system.warnings, *nominal.warnings))


def estimate_mode(
    drum: Drum, mode: str, executor: Any = None, checkpoint: PathLike | None = None, progress: Progress | None = None
) -> Estimate:
    """Of one check or of the system, as `drum.study` says."""
    settings = drum.study
    problem, method = _problem(Margin(drum, mode), settings), settings.method
    options: dict[str, Any] = {
        "seed": settings.seed,
        "executor": executor,
        "checkpoint": checkpoint,
        "progress": progress,
    }
    if method in _APPROXIMATE:
        return _approximation(problem, method, options)
    if settings.target_cov is not None and method in ("auto", "monte_carlo", "importance_sampling"):
        options["target_cov"] = settings.target_cov
    if method == "auto":
        if settings.samples is not None:
            options["max_calls"] = min(max(settings.samples, 2000), 10**8)
        return reliability.estimate(problem, **options)
    if samples := settings.samples or _SAMPLES.get(method):
        options["samples"] = samples
    estimate: Estimate = getattr(reliability, method)(problem, **options)
    return estimate


def _with(drum: Drum, **settings: Any) -> Drum:
    given = {name: value for name, value in settings.items() if value is not None}
    return dataclasses.replace(drum, study=dataclasses.replace(drum.study, **given)) if given else drum


def _problem(limit_state: Margin | Verdicts, settings: StudySettings) -> Problem:
    variables = limit_state.variables
    for path in (path for pair in settings.correlation for path in pair["between"] if path not in variables):
        raise InputError(
            f"study.correlation names {path!r}, which is no uncertain field; {suggestion(path, variables)}"
        )
    correlation = {pair["between"]: pair["pearson"] for pair in settings.correlation}
    if len(correlation) < len(settings.correlation):
        raise InputError("study.correlation gives the same pair twice")
    return Problem(limit_state, variables, correlation or None, undefined=settings.undefined)


def _part_of(report: Progress, part: int, parts: int) -> Callable[[int, int], object]:
    return lambda done, total: report(1000 * part + 1000 * done // max(total, 1), 1000 * parts)


def _approximation(problem: Problem, method: str, options: dict[str, Any]) -> Estimate:
    """FORM or SORM as an Estimate, whose interval from 0 to 1 says that they have none."""
    note = f"{method.upper()} is an approximation with no interval; confirm it with the method 'auto'"
    blank = Estimate(0.0, (0.0, 1.0), math.inf, 0, method, options["seed"])
    try:
        found: reliability.Approximation = getattr(reliability, method)(problem, **options)
    except ConvergenceError as error:  # as for a check that no uncertain field can fail
        return dataclasses.replace(blank, warnings=(str(error),))
    return dataclasses.replace(
        blank,
        pf=found.pf,
        calls=found.calls,
        warnings=(*found.warnings, note),
        design_points=tuple(found.design_points),
        importance=dict(found.importance),
    )


def _at_most(estimate: Estimate, system: Estimate) -> Estimate:
    """A check that was never seen to fail is no likelier to than the system."""
    if estimate.pf > 0 or estimate.interval[1] <= system.interval[1]:
        return estimate
    return dataclasses.replace(estimate, interval=(0.0, system.interval[1]))


def _at_least(system: Estimate, modes: Mapping[str, Estimate]) -> Estimate:
    """The system fails whenever a check does, so where their separate runs disagree, the worse one stands."""
    worst = max(modes.values(), key=lambda estimate: estimate.pf)
    if worst.pf <= system.pf:
        return system
    if worst.interval[0] > system.interval[1]:
        return worst
    interval = (min(system.interval[0], worst.interval[0]), max(system.interval[1], worst.interval[1]))
    return dataclasses.replace(worst if system.pf == 0 else system, pf=worst.pf, interval=interval)
