"""A wire or band that is pulled and then bent round a drum: Chayun's (2010) elastic-plastic model.

It is a single, solid, bilinear wire. The helix and the contact stress of a stranded rope are left out.
"""

from ._bending import (
    NeutralShift,
    Profile,
    drum_ratio,
    elastic_drum_ratio,
    elastic_peak_strain,
    neutral_shift,
    peak_strain,
    profile,
)
from ._capacity import breaking_force, capacity, least_drum_ratio
from ._hoist import HoistDrum, hoist_area, hoist_drum

__all__ = [
    "HoistDrum",
    "NeutralShift",
    "Profile",
    "breaking_force",
    "capacity",
    "drum_ratio",
    "elastic_drum_ratio",
    "elastic_peak_strain",
    "hoist_area",
    "hoist_drum",
    "least_drum_ratio",
    "neutral_shift",
    "peak_strain",
    "profile",
]
