"""The one model on which an analysis, a study and a sizing all run: geometry, then stiffness, then response."""

from ._collapse import added_end, collapse_gain, collapse_pressure
from ._geometry import Geometry, Layout, build_geometry, diameter_of, wall_of
from ._once import once_for_each
from ._response import REVISION, Bounds, Extremes, Response, Section, StressPeak, bounds, coarse_bounds
from ._rotating import (
    Amplitudes,
    OnShaft,
    bearing_reactions,
    leading,
    midspan_moment,
    rotating,
    rotating_stresses,
    tension_after,
    torque,
    tried_ratios,
)
from ._stiffness import fitted_ratios, joint_margin, ring_to_disc

__all__ = [
    "REVISION",
    "Amplitudes",
    "Bounds",
    "Extremes",
    "Geometry",
    "Layout",
    "OnShaft",
    "Response",
    "Section",
    "StressPeak",
    "added_end",
    "bearing_reactions",
    "bounds",
    "build_geometry",
    "coarse_bounds",
    "collapse_gain",
    "collapse_pressure",
    "diameter_of",
    "fitted_ratios",
    "joint_margin",
    "leading",
    "midspan_moment",
    "once_for_each",
    "ring_to_disc",
    "rotating",
    "rotating_stresses",
    "tension_after",
    "torque",
    "tried_ratios",
    "wall_of",
]
