from collections.abc import Sequence

from .._arrays import Array
from ..drum._model import Layout

OUTPUTS: list[str]

def wind(
    count: int,
    layout: Layout,
    combined: bool,
    columns: dict[str, Array],
    tables: dict[str, Array],
    outputs: Sequence[Array],
) -> None: ...
