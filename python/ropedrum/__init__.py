"""Strength, stability and reliability of rope drums on cranes, winches and mine hoists."""

import importlib
from typing import Any

from . import _core, runtime
from ._errors import ConvergenceError, InputError, RangeWarning

__all__ = ["ConvergenceError", "InputError", "RangeWarning", "runtime"]
__version__: str = _core.VERSION

_MODULES = ("buckling", "codes", "helical", "multilayer", "reliability", "shell", "wall", "winding", "wire")


def __getattr__(name: str) -> Any:
    if name in _MODULES:
        return importlib.import_module(f".{name}", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
