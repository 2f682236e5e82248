from collections.abc import Sequence

from .._base import Array
from ..drum.model._kernel import _Options

OUTPUTS: list[str]
SECTIONS: list[str]
COARSE_OUTPUTS: list[str]
FIGURES: list[str]

def joint_rotation(count: int, columns: dict[str, Array], output: Array) -> None: ...
def wind(
    count: int, options: _Options, columns: dict[str, Array], tables: dict[str, Array], outputs: Sequence[Array]
) -> None: ...
def coarse_bounds(
    count: int, options: _Options, columns: dict[str, Array], tables: dict[str, Array], outputs: Sequence[Array]
) -> None: ...
