"""The results of the hand formulas and the code checks."""

from dataclasses import fields
from typing import Any

import numpy as np

from ._arrays import Shape, result


class Figures:
    """Base of a frozen dataclass whose numbers print as plain numbers."""

    def __repr__(self) -> str:
        values = ((field.name, getattr(self, field.name)) for field in fields(self))  # type: ignore[arg-type]
        return f"{type(self).__name__}({', '.join(f'{name}={_printed(value)}' for name, value in values)})"


def filled(shape: Shape, **figures: Any) -> dict[str, Any]:
    """Each figure in the full `shape`, even if it depends on only some of the inputs."""
    return {
        name: result(value if np.shape(value) == shape else np.broadcast_to(value, shape).copy())
        for name, value in figures.items()
    }


def _printed(value: Any) -> str:
    if isinstance(value, str):
        return repr(value)
    return np.array2string(np.asarray(value), separator=", ", threshold=12, formatter={"float_kind": "{:.5g}".format})
