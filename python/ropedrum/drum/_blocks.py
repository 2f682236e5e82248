"""A large sweep in blocks: their arrays stay in the cache, and threads share the work that is NumPy's."""

import contextvars
import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import runtime
from .._base import Array, ConvergenceError, column, pool, reuse_memory
from .model import Geometry, build_geometry

_MOST_DRUMS, _MOST_TURNS = 2**15, 2**21  # in one block

Factors = Mapping[str, Array | float]


def in_blocks(
    verdict: Callable[[Geometry, Factors], NDArray[Any]], geometry: Geometry, factors: Factors
) -> NDArray[Any]:
    """The `verdict` on each drum, which must not depend on the others."""
    drums = math.prod(geometry.shape)
    if fits_one_block(geometry):
        return verdict(geometry, factors)
    reuse_memory()
    threads = runtime.threads()
    blocks = min(math.ceil(drums / _block(geometry) / threads) * threads, drums)
    flat = [
        {name: column(np.asarray(value, np.float64), geometry.shape) for name, value in values.items()}
        for values in (geometry.values, factors)
    ]

    def judged(block: int, context: contextvars.Context) -> NDArray[Any]:
        rows = slice(block * drums // blocks, (block + 1) * drums // blocks)
        values, own = ({name: v[rows] if v.size > 1 else v.reshape(()) for name, v in part.items()} for part in flat)
        return context.run(verdict, build_geometry(geometry.layout, values), own)

    try:
        with pool(blocks, each=2) as workers:
            contexts = [contextvars.copy_context() for _ in range(blocks)]
            parts = list((map if workers is None else workers.map)(judged, range(blocks), contexts))
    except ConvergenceError:  # which must name the drum by its place in the whole sweep
        return verdict(geometry, factors)
    return np.concatenate(parts).reshape(geometry.shape)


def fits_one_block(geometry: Geometry) -> bool:
    return math.prod(geometry.shape) <= _block(geometry)


def _block(geometry: Geometry) -> int:
    return max(min(_MOST_DRUMS, _MOST_TURNS // int(geometry.winding.turns.max(initial=1))), 1)
