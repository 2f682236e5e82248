"""The elastic buckling of the barrel under the full drum's pressure."""

from functools import partial

from ._check import Check
from ._stability import buckling_range, buckling_utilisation

CHECK = Check(
    name="buckling",
    assumes=(
        "Buckling is elastic, under the full drum's pressure as a follower load, with the knockdown for imperfection. "
        "The rope's own restraint is left out.",
    ),
    compute=partial(buckling_utilisation, enough=0.0),
    bound=partial(buckling_utilisation, enough=1.0),
    shortcut=buckling_utilisation,
    bracket=buckling_range,
)
