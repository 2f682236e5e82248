from collections.abc import Sequence

from .._arrays import Array
from .._harmonic import Packed

def critical_pressure(
    count: int, barrel: Packed, profile: Sequence[Array], decay: Array, stations: Array, outputs: Sequence[Array]
) -> None: ...
def lower_bound(count: int, tube: Sequence[Array], pressure: Array) -> None: ...
def von_mises(count: int, tube: Sequence[Array], outputs: Sequence[Array]) -> None: ...
