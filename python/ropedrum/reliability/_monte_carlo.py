"""Plain Monte Carlo, in constant memory."""

import itertools
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from typing import Any, NamedTuple

import numpy as np

from .._base import Array, count, own_threads, reuse_memory
from ._blocks import drawn_ahead
from ._checkpoint import Checkpoint, PathLike
from ._distributions import scalar
from ._executors import Progress, Runner, checked_progress
from ._problem import (
    UNDEFINED_ADVICE,
    UNDEFINED_SHARE,
    Problem,
    UndefinedMarginError,
    checked_problem,
    margins,
    undefined_error,
)
from ._results import (
    Caveat,
    Estimate,
    binomial_cov,
    binomial_history,
    missed_target_caveat,
    no_failure_caveat,
    undefined_caveat,
)
from ._variables import MAX_SAMPLES, checked_seed

BLOCK = 32_768  # samples in one call of the limit state
_BLOCK_VALUES = 2**21  # fewer samples where there are many variables
_TASK_BLOCKS = 64  # at most, in one task of an executor
_FEW_FAILURES = 10
_SURELY = 20  # times the undefined samples that may pass: no run recovers from so many


class _Task(NamedTuple):
    seed: int
    modes: tuple[str, ...]
    block: int
    edges: tuple[int, ...]  # the samples between each two neighbours are counted apart


def _next_mark(samples: int) -> int:
    """Marks are where the history is noted and the target is tested: eight to a doubling, whatever the block size."""
    step = max(1024, 1 << max(samples.bit_length() - 4, 0))
    return (samples // step + 1) * step


def _count(problem: Problem, task: _Task, drawn: Array | None = None) -> list[list[int]]:
    """For each stretch: its end, then the failures and the undefined samples of the system and of each mode.

    A task of one block may come with its samples already `drawn`.
    """
    seed, modes, block, edges = task
    counts = np.zeros((len(edges) - 1, 1 + len(modes), 2), np.int64)
    for first in range(edges[0], edges[-1], block):
        size = min(block, edges[-1] - first)
        values = problem._joint.draw(seed, first, size) if drawn is None else problem._joint.finish(drawn)
        columns = margins(problem, values, modes)
        safe = columns[0] > 0
        for column in columns[1:]:
            safe &= column > 0
        (unsafe,) = (~safe).nonzero()  # few as a rule, and only they are looked at again
        if not unsafe.size:
            continue
        own = np.array([column[unsafe] for column in columns])
        if modes:
            own = np.concatenate([own.min(axis=0, keepdims=True), own])  # the system's is NaN if any mode's is
        failed, undefined = ~(own > 0), np.isnan(own)
        if problem.undefined == "raise" and undefined[0].any():
            indices = unsafe[undefined[0]]
            raise undefined_error(indices.size, size, problem._joint.draw(seed, first + int(indices[0]), 1))
        flags, ends = np.array([failed, undefined]), unsafe.searchsorted([edge - first for edge in edges]).tolist()
        for stretch, (start, end) in enumerate(itertools.pairwise(ends)):
            if start < end:
                counts[stretch] += flags[:, :, start:end].sum(axis=2).T
    return [[end, *row] for end, row in zip(edges[1:], counts.reshape(len(counts), -1).tolist(), strict=True)]


def _count_here(problem: Problem, seed: int, tasks: Iterator[_Task]) -> Generator[list[list[int]], None, None]:
    """`_count` in this thread, for tasks of one block each, while other threads draw the next."""
    tasks, ahead = itertools.tee(tasks)
    samples = (range(task.edges[0], task.edges[-1]) for task in ahead)
    with closing(drawn_ahead(problem._joint.streams(seed), samples)) as blocks:
        for task in tasks:
            yield _count(problem, task, next(blocks))


def _stretches(start: int, samples: int, size: int, end_at_marks: bool) -> Iterator[tuple[int, ...]]:
    while start < samples:
        end = min(start + size, samples, _next_mark(start) if end_at_marks else samples)
        edges = [start]
        while edges[-1] < end:
            edges.append(min(_next_mark(edges[-1]), end))
        yield tuple(edges)
        start = end


def _is_mark(samples: int) -> bool:
    return _next_mark(samples - 1) == samples


def _on_target(total: list[int], target_cov: float | None, apart: bool) -> bool:
    samples, failures = (_set_apart(total) if apart else total)[:2]
    enough = target_cov is not None and failures >= _FEW_FAILURES and _is_mark(samples)
    return enough and binomial_cov(failures, samples) <= (target_cov or 0)


def _estimate(totals: list[list[int]], column: int, seed: int, target_cov: float | None, apart: bool) -> Estimate:
    totals = [_set_apart(total) for total in totals] if apart else totals
    history = binomial_history((total[0], total[column]) for total in totals)
    samples, pf, low, high = history[-1]
    failures, undefined = totals[-1][column : column + 2]
    cov, caveats = binomial_cov(failures, samples), []
    if failures == 0:
        caveats.append(no_failure_caveat(samples, high))
    elif target_cov is not None and cov > target_cov:
        caveats.append(missed_target_caveat(cov, target_cov, "samples"))
    elif failures < min(_FEW_FAILURES, samples):
        sentence = f"only {failures} of {samples:,} samples failed: rely on the interval, not on pf"
        caveats.append(Caveat("few_failures", sentence))
    if undefined and not apart:
        caveats.append(undefined_caveat(undefined))
    estimate = Estimate(pf, (low, high), cov, samples, "monte_carlo", seed, (), failures, undefined, history)
    return estimate.with_caveats(caveats)


def _set_apart(total: list[int]) -> list[int]:
    """`total` with its undefined samples taken out of each count of failures."""
    apart = total.copy()
    apart[1::2] = [failed - undefined for failed, undefined in zip(total[1::2], total[2::2], strict=True)]
    return apart


def _refuse_undefined(total: list[int], *, finished: bool) -> None:
    """Raise if the undefined samples matter beside the failures, or are already so many that they surely will."""
    samples, failures, undefined = _set_apart(total)[:3]
    limit = UNDEFINED_SHARE * failures if finished else _SURELY * max(UNDEFINED_SHARE * failures, 1)
    if undefined > limit:
        raise UndefinedMarginError(
            f"the margin is undefined (NaN) for {undefined} of {samples} samples, beside {failures} failures. "
            + UNDEFINED_ADVICE
        )


def monte_carlo_modes(
    problem: Problem,
    modes: Sequence[str],
    samples: int,
    seed: int | None = 0,
    target_cov: float | None = None,
    executor: Any = None,
    checkpoint: PathLike | None = None,
    progress: Progress | None = None,
    *,
    apart: bool = False,
    block: int | None = None,
) -> tuple[Estimate, dict[str, Estimate]]:
    """`monte_carlo` for a limit state that returns {mode: margins}: the system, which any mode fails, and each mode.

    With `apart`, undefined samples, which the problem must let fail, are counted apart from the failures. They are
    refused if they are more than 1% of the system's. The size of a `block` changes no result.
    """
    problem, modes, seed = checked_problem(problem), tuple(modes), checked_seed(seed)
    samples = count("samples", samples, most=MAX_SAMPLES)
    target_cov = None if target_cov is None else scalar("target_cov", target_cov, above=0, below=1)
    runner, report = Runner(problem, executor), checked_progress(progress)
    block = min(block or BLOCK, _BLOCK_VALUES // len(problem.variables))

    reuse_memory()
    with Checkpoint(checkpoint, runner, {"method": "monte_carlo", "seed": seed}, modes) as store:
        # Running totals as `_count` lays them out: one at each mark, and the latest.
        saved: list[list[int]] = store.state or []
        totals: list[list[int]] = []
        for total in itertools.takewhile(lambda total: total[0] <= samples, saved):
            totals.append(total)
            if _on_target(total, target_cov, apart):
                break
        done = totals[-1][0] if totals else 0
        end = done if totals and _on_target(totals[-1], target_cov, apart) else samples
        blocks = 1 if executor is None else min(max(samples // (16 * runner.workers() * block), 1), _TASK_BLOCKS)
        stretches = _stretches(done, end, blocks * block, end_at_marks=target_cov is not None)
        report(done, samples)
        tasks = (_Task(seed, modes, block, edges) for edges in stretches)
        overlap = executor is None and own_threads() > 1 and samples > block
        with closing(_count_here(problem, seed, tasks) if overlap else runner.map(_count, tasks)) as outcomes:
            for rows in outcomes:
                for done, *counts in rows:
                    before = totals[-1][1:] if totals else [0] * len(counts)
                    kept = totals if not totals or _is_mark(totals[-1][0]) else totals[:-1]
                    totals = [*kept, [done, *(a + b for a, b in zip(before, counts, strict=True))]]
                if not saved or done > saved[-1][0]:
                    store.update(totals.copy)
                report(done, samples)
                if apart:
                    _refuse_undefined(totals[-1], finished=False)
                if _on_target(totals[-1], target_cov, apart):
                    break
    if apart:
        _refuse_undefined(totals[-1], finished=True)
    by_mode = {mode: _estimate(totals, 3 + 2 * k, seed, None, apart) for k, mode in enumerate(modes)}
    return _estimate(totals, 1, seed, target_cov, apart), by_mode


def monte_carlo(
    problem: Problem,
    samples: int,
    seed: int | None = 0,
    target_cov: float | None = None,
    executor: Any = None,
    checkpoint: PathLike | None = None,
    *,
    progress: Progress | None = None,
) -> Estimate:
    """pf = failures/samples, with the exact binomial interval of Clopper and Pearson (1934).

    samples: how many to draw, up to 1e15; with `target_cov`, the most.
    seed: a whole number; None takes a fresh one. The result is the same for any threads, executor or resumption.
    target_cov: stop once the standard error is this share of pf. That takes about 1/(pf·target_cov²) samples.
    executor: a concurrent.futures executor or a Dask Client. With None, the limit state runs in this thread.
    checkpoint: a file that records progress. The same call resumes from it, also with more samples.
    progress: called with (samples done, samples).

    >>> from ropedrum.reliability import Normal
    >>> print(monte_carlo(Problem(lambda x: 6 - x, {"x": Normal(0, 1)}), 100_000, seed=1))
    pf       < 3.00e-05 (95% upper bound)
    beta     > 4.01
    method   monte_carlo, 100,000 calls, 0 failures, seed 1
    warning  no failure in 100,000 samples: pf is not zero, only below an upper bound of 3.00e-05 (95%)
    """
    return monte_carlo_modes(problem, (), samples, seed, target_cov, executor, checkpoint, progress)[0]
