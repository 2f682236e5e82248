"""Failure probabilities of any vectorised limit state. Nothing here knows of drums.

Only `__all__` is public. The other names serve the packages above this one.
"""

from ._checkpoint import PathLike as PathLike
from ._checkpoint import outdated_checkpoints as outdated_checkpoints
from ._conditional import NEGLIGIBLE_BETA as NEGLIGIBLE_BETA
from ._conditional import Outcome as Outcome
from ._conditional import conditional_run as conditional_run
from ._distributions import Distribution, Exponential, Gumbel, LogNormal, Normal, TruncatedNormal, Uniform, Weibull
from ._estimate import estimate
from ._executors import ExecutorError
from ._executors import Progress as Progress
from ._executors import Runner as Runner
from ._executors import checked_progress as checked_progress
from ._form import Approximation, form, sorm
from ._importance import importance_sampling
from ._modes import Request as Request
from ._modes import Run as Run
from ._modes import answering as answering
from ._modes import run_together as run_together
from ._monte_carlo import BLOCK as BLOCK
from ._monte_carlo import monte_carlo
from ._monte_carlo import monte_carlo_modes as monte_carlo_modes
from ._problem import UNDEFINED_PROBABILITY as UNDEFINED_PROBABILITY
from ._problem import Problem, UndefinedMarginError
from ._problem import undefined_matters as undefined_matters
from ._regions import outposts as outposts
from ._regions import regions as regions
from ._results import APPROXIMATIONS as APPROXIMATIONS
from ._results import NEGLIGIBLE as NEGLIGIBLE
from ._results import NO_INTERVAL as NO_INTERVAL
from ._results import Caveat as Caveat
from ._results import DesignPoint, Estimate
from ._scipy_stats import as_distribution as as_distribution
from ._sharing import Work as Work
from ._sharing import carry_out as carry_out
from ._sobol import SobolIndices, sobol_indices, sobol_sampling
from ._spec import from_spec as from_spec
from ._subset import subset_simulation
from ._variables import MAX_SAMPLES as MAX_SAMPLES
from ._variables import MAX_SEED as MAX_SEED
from ._variables import sample

__all__ = [
    "Approximation",
    "DesignPoint",
    "Distribution",
    "Estimate",
    "ExecutorError",
    "Exponential",
    "Gumbel",
    "LogNormal",
    "Normal",
    "Problem",
    "SobolIndices",
    "TruncatedNormal",
    "UndefinedMarginError",
    "Uniform",
    "Weibull",
    "estimate",
    "form",
    "importance_sampling",
    "monte_carlo",
    "sample",
    "sobol_indices",
    "sobol_sampling",
    "sorm",
    "subset_simulation",
]


def __dir__() -> list[str]:
    return list(__all__)
