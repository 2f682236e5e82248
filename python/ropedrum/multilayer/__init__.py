"""Many layers of rope on a reel, as a continuum: Kovalsky's (1950) integral equation.

A ratio is a radius over the core's radius. `tension` is the rope's tension over the thickness of a layer.
Pressures and the core load are forces per unit of circumference: divide by the rope's width for a stress.
"""

from ._closed import core_load, pressure, tension
from ._reel import Reel, reel
from ._series import core_load_asymptotic, core_load_rigid_rope, core_load_series
from ._solve import Solution, solve
from ._tables import CompressionCurve, TensionTable

__all__ = [
    "CompressionCurve",
    "Reel",
    "Solution",
    "TensionTable",
    "core_load",
    "core_load_asymptotic",
    "core_load_rigid_rope",
    "core_load_series",
    "pressure",
    "reel",
    "solve",
    "tension",
]
