"""The failure probabilities of many drums at once, whose analyses share the calls of the kernels."""

import copy
import itertools
from collections.abc import Hashable, Mapping, Sequence
from contextlib import closing
from typing import Any, TypeAlias

import numpy as np

from .. import drum as mechanics
from .._base import Array, ConvergenceError, InputError, cached_property, quietly, slices
from ..drum import Drum, checked_drum
from ..reliability import (
    Estimate,
    Outcome,
    Progress,
    Request,
    Run,
    Runner,
    Work,
    carry_out,
    checked_progress,
    conditional_run,
    outposts,
    run_together,
)
from ._impossible import ImpossibleDraws
from ._limit_state import SYSTEM, Margin, UncertainDrum, require_revision
from ._methods import estimate_alone, most_calls

Entry: TypeAlias = Estimate | InputError | ConvergenceError

_TARGET_COV = 0.05
# Enough to share out the cost of a call; more would only take memory.
_DESIGNS_TOGETHER, _SAMPLES_TOGETHER = 256, 2**16


class Design:
    """A drum, made ready for conditional sampling."""

    def __init__(self, drum: UncertainDrum) -> None:
        self.drum = drum
        self.problem = drum.problem(Margin(drum, SYSTEM), drum.settings.undefined)
        self.is_clear: bool | None = None  # whether even draws far out are possible drums

    @cached_property
    def impossible(self) -> ImpossibleDraws:
        return ImpossibleDraws(self.drum, self.problem, is_clear=self.is_clear)

    def run(self, checks: Sequence[str], **options: Any) -> Run[Outcome | None]:
        drum = self.drum
        if self.impossible.by_rule and self.impossible.count_as_failures:
            return None  # their edge is a jump in the margin, which only the general search can follow
        # The tension is in proportion to the load and the hook together.
        hook = "hoist.hook" if "hoist.hook" in drum.variables else float(drum.fixed.get("hoist.hook", 0))
        target_cov = drum.settings.target_cov or _TARGET_COV
        return (
            yield from conditional_run(
                self.problem,
                checks,
                target_cov=target_cov,
                seed=drum.settings.seed,
                max_calls=most_calls(drum),
                companions={"hoist.load": hook},
                **options,
            )
        )


def system_estimates(drums: Sequence[Drum], *, executor: Any = None, progress: Progress | None = None) -> list[Entry]:
    """For each drum, `study(drum, method="auto").system`, or the error that such a study would raise."""
    report, runner = checked_progress(progress), Runner(mechanics.REVISION, executor)
    size = max(min(_DESIGNS_TOGETHER, -(-len(drums) // runner.workers())), 1)
    entries: list[Entry] = []
    with closing(runner.map(_systems, (drums[k : k + size] for k in range(0, len(drums), size)))) as groups:
        for group in groups:
            entries += group
            report(len(entries), len(drums))
    return entries


def _systems(revision: int, drums: Sequence[Drum]) -> list[Entry]:
    require_revision(revision)
    entries: dict[int, Entry] = {}
    designs: dict[int, Design] = {}
    for index, drum in enumerate(drums):
        try:
            designs[index] = Design(UncertainDrum(checked_drum(drum), method="auto"))
        except InputError as error:
            entries[index] = error
    uncertain = [design.drum for design in designs.values()]
    kinds = _kinds(uncertain)
    for kind in set(kinds):
        _look_far_out([design for design, own in zip(designs.values(), kinds, strict=True) if own == kind])

    def answer(requests: dict[int, Request]) -> dict[int, Array]:
        asked = [(kinds[k], uncertain[k], request) for k, request in requests.items()]
        return dict(zip(requests, margins_of(asked), strict=True))

    outcomes = run_together([design.run(design.drum.checks) for design in designs.values()], answer)
    for (index, design), outcome in zip(designs.items(), outcomes, strict=True):
        try:
            design.impossible.refuse_if_common()
            system = outcome.system if outcome else estimate_alone(design.drum, SYSTEM, design.impossible)
            entries[index] = design.impossible.weighed(system)
        except (InputError, ConvergenceError) as error:
            entries[index] = error
    return [entries[index] for index in range(len(drums))]


def _look_far_out(designs: Sequence[Design]) -> None:
    """For designs of one kind, in one sweep."""
    drawn = _side_by_side(outposts([design.problem for design in designs]))
    each = len(next(iter(drawn.values()))) // len(designs)
    broken = _joined([design.drum for design in designs], [each] * len(designs)).broken_rules(drawn)
    is_broken = np.any([flags.reshape(-1, each) for flags in broken.values()], axis=(0, 2)) if broken else False
    for design, own in zip(designs, np.broadcast_to(is_broken, len(designs)), strict=True):
        design.is_clear = not own


def _side_by_side(draws: Sequence[Mapping[str, Array]]) -> dict[str, Array]:
    return {path: np.concatenate([drawn[path] for drawn in draws]) for path in draws[0]}


def _kinds(drums: Sequence[UncertainDrum]) -> list[int]:
    """A number for each, which it shares with the drums that differ from it only in their real values."""
    numbers: dict[Hashable, int] = {}
    return [numbers.setdefault(_kind(drum), len(numbers)) for drum in drums]


def _kind(drum: UncertainDrum) -> Hashable:
    counts = tuple((path, int(value)) for path, value in drum.fixed.items() if value.dtype.kind != "f")
    return drum.nominal.layout, tuple(drum.fixed), tuple(drum.variables), counts


def margins_of(asked: Sequence[tuple[Hashable, UncertainDrum, Request]]) -> list[Array]:
    """The answers to these requests of drums of some kinds. Like requests make one sweep."""
    works = {
        index: Work(_in_one_sweep, (kind, request.exact), (drum, request), request.size)
        for index, (kind, drum, request) in enumerate(asked)
    }
    answers = carry_out(works, _SAMPLES_TOGETHER)
    return [answers[index] for index in range(len(asked))]


def _in_one_sweep(asked: Sequence[tuple[UncertainDrum, Request]]) -> list[Array]:
    drums, requests = [drum for drum, _ in asked], [request for _, request in asked]
    checks = list(dict.fromkeys(itertools.chain.from_iterable(request.modes for request in requests)))
    sizes = [request.size for request in requests]
    drawn = _side_by_side([request.values for request in requests])
    try:
        with quietly(), np.errstate(all="ignore"):
            margins = _joined(drums, sizes).log_margins(drawn, checks, exact=requests[0].exact)
    except (InputError, ConvergenceError):
        # A search may go where a kernel has no answer. It must not take its neighbours with it.
        if len(asked) > 1:
            return [_in_one_sweep([each])[0] for each in asked]
        margins = np.full((sizes[0], len(checks)), np.nan)
    watched = {request.modes for request in requests}
    columns = {modes: margins.take([checks.index(mode) for mode in modes], axis=1) for modes in watched}
    return [columns[request.modes][rows] for rows, request in zip(slices(sizes), requests, strict=True)]


def _joined(drums: Sequence[UncertainDrum], sizes: Sequence[int]) -> UncertainDrum:
    """The drums as one, each repeated for its draws."""
    first = drums[0]
    if all(drum is first for drum in drums):
        return first
    table = np.array([drum.nominal_row for drum in drums])
    differs = (table != table[0]).any(axis=0)
    columns = zip(first.nominal.values, table.T, differs, strict=True)
    joined = copy.copy(first)
    joined.nominal = first.nominal.overridden({path: np.repeat(values, sizes) for path, values, own in columns if own})
    return joined
