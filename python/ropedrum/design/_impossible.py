"""Draws that are no drum at all, such as the negative tensions in the far tail of a normal distribution."""

import dataclasses
import math

from ..reliability import (
    UNDEFINED_PROBABILITY,
    Caveat,
    Estimate,
    Problem,
    UndefinedMarginError,
    outposts,
    regions,
    sample,
    undefined_matters,
)
from ._limit_state import UncertainDrum

_ADVICE = "Bound the distributions (lognormal, truncated_normal)"
_COUNTING = ("monte_carlo", "sobol_sampling")
_PLAIN_DRAWS = 2**15


class ImpossibleDraws:
    """How likely a draw is to break each rule. That takes no analysis, so it is found apart from the failures."""

    def __init__(self, drum: UncertainDrum, problem: Problem, *, is_clear: bool | None = None) -> None:
        """`is_clear`: whether all the problem's `outposts` are possible drums, if that is known already."""
        self._drum, self._problem = drum, problem
        if is_clear is None:
            is_clear = not drum.broken_rules(outposts([problem])[0])
        self._regions = {} if is_clear else regions(problem, drum.broken_rules, drum.settings.seed)
        self.by_rule = {rule: region.probability for rule, region in self._regions.items()}
        self.probability = min(sum(self.by_rule.values()), 1.0)
        self.count_as_failures = drum.settings.undefined == "fail"

    @property
    def are_apart(self) -> bool:
        """Whether there are any, and the failures are to be found without them."""
        return bool(self.by_rule) and not self.count_as_failures

    def refuse_if_common(self) -> None:
        """Before any analysis: no pf could make up for so many."""
        if self.are_apart and undefined_matters(self.probability, 1.0):
            raise self.refusal()

    def weighed(self, system: Estimate) -> Estimate:
        """The system's estimate, whose upper end now allows for these draws, unless they are too many to pass."""
        if self.count_as_failures:
            return system
        was_counted = self._drum.settings.method in _COUNTING
        probability = max(self.probability, system.undefined / system.calls if system.method == "monte_carlo" else 0)
        # A count that met none of them is as good as it claims to be.
        was_met = not was_counted or (system.method == "sobol_sampling" and probability * system.calls >= 1)
        if was_met and undefined_matters(probability, max(system.pf, self._target_pf())):
            raise self.refusal()
        if not probability:
            return system
        if system.has_interval:
            system = dataclasses.replace(
                system, interval=(system.interval[0], min(system.interval[1] + probability, 1.0))
            )
        caveats = [self._caveat(rule) for rule, chance in self.by_rule.items() if chance > UNDEFINED_PROBABILITY]
        return system.with_caveats([*system.caveats, *caveats])

    def refusal(self, error: UndefinedMarginError | None = None) -> UndefinedMarginError:
        """It names the likeliest broken rule. If none is to be found, it is the method's own `error`."""
        if self._regions:
            rule, region = next(iter(self._regions.items()))
            drawn, chance = region.example, f" Such draws have a probability of {region.probability:.1e}."
        else:  # no variable breaks a rule alone
            draws = sample(self._problem.variables, _PLAIN_DRAWS, self._drum.settings.seed, self._problem.correlation)
            if not (broken := self._drum.broken_rules(draws)):
                assert error is not None
                return error
            rule, flags = next(iter(broken.items()))
            drawn, chance = {path: float(values[flags.argmax()]) for path, values in draws.items()}, ""
        values = ", ".join(f"{path} = {value:.6g}" for path, value in drawn.items())
        return UndefinedMarginError(
            f"the study drew an impossible drum: {rule}; drawn were {values}.{chance} {_ADVICE}, or count such "
            'samples as failures with undefined = "fail"'
        )

    def _target_pf(self) -> float:
        """Draws far rarer than the target allows cannot change the verdict, however small pf is."""
        target = self._drum.settings.target_beta
        return 0.0 if target is None else math.erfc(target / math.sqrt(2)) / 2

    def _caveat(self, rule: str) -> Caveat:
        region = self._regions[rule]
        sentence = (
            f"with a probability of {region.probability:.1e} the scatter of {' and '.join(region.variables)} gives an "
            f"impossible drum: {rule}. Those draws are not counted in pf, but the upper end of its interval allows "
            f"for them. {_ADVICE}"
        )
        return Caveat("impossible_draws", sentence, region.variables)
