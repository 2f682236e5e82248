from collections.abc import Sequence

from .._arrays import Array

def draw(streams: Sequence[tuple[int, tuple[str, float, float, bool]]], first: int, values: Array) -> None: ...
