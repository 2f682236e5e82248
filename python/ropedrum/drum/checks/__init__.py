"""The checks of a whole drum, one in each module."""

import importlib

from ..model import Geometry
from ._check import EFFORTS, Check, needed
from ._criterion import criterion
from ._fatigue import fatigue_damage
from ._rope import ROPE_FACTORS
from ._stability import critical_pressure

__all__ = [
    "CHECKS",
    "EFFORTS",
    "ROPE_FACTORS",
    "Check",
    "active_checks",
    "criterion",
    "critical_pressure",
    "fatigue_damage",
    "needed",
]

# Each has its `CHECK`. The two that need the costly buckling pressure come last, when most is known of the others.
_MODULES = (
    "_yield",
    "_disc",
    "_flange",
    "_weld",
    "_shaft",
    "_fatigue",
    "_rope",
    "_wire",
    "_collapse",
    "_buckling",
)

CHECKS: dict[str, Check] = {
    check.name: check for check in (importlib.import_module(f".{module}", __name__).CHECK for module in _MODULES)
}


def active_checks(geometry: Geometry) -> tuple[str, ...]:
    """The names of those that apply to the drum and have their inputs."""
    return tuple(name for name, check in CHECKS.items() if check.runs_on(geometry))
