"""Failure probabilities of any vectorised limit state. Nothing here knows of drums."""

from ._distributions import Distribution, Exponential, Gumbel, LogNormal, Normal, TruncatedNormal, Uniform, Weibull
from ._estimate import estimate
from ._form import Approximation, form, sorm
from ._importance import importance_sampling
from ._monte_carlo import monte_carlo
from ._problem import Problem, UndefinedMarginError
from ._results import DesignPoint, Estimate
from ._sobol import SobolIndices, sobol_indices, sobol_sampling
from ._subset import subset_simulation
from ._variables import sample

__all__ = [
    "Approximation",
    "DesignPoint",
    "Distribution",
    "Estimate",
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
