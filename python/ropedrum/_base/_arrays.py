"""Broadcasting, and the flat arrays that the Rust kernels read and fill."""

import functools
import itertools
import math
from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .. import _core
from ._errors import InputError

Array: TypeAlias = NDArray[np.float64]
Shape: TypeAlias = tuple[int, ...]

MAX_VALUES = 2**28  # in one array: 2 GiB
_LONG, _RUN = 2**17, 2**12  # values: an array that is worth a kernel's call, and one row of that


def broadcast(**shapes: Shape) -> Shape:
    """The shape that the named shapes broadcast to. Leave an axis of turns, stations or rings out."""
    if not any(shapes.values()):
        return ()
    try:
        shape = np.broadcast_shapes(*set(shapes.values()))
    except ValueError:
        listed = ", ".join(f"{name} {shape}" for name, shape in shapes.items() if shape)
        raise InputError(f"shapes do not broadcast: {listed}") from None
    check_size("the result", shape)
    return shape


def common_shape(**arrays: Array) -> Shape:
    """The shape that the named arrays broadcast to."""
    return broadcast(**{name: array.shape for name, array in arrays.items()})


def check_size(name: str, shape: Shape) -> None:
    if math.prod(shape) > MAX_VALUES:
        raise InputError(f"{name} has shape {shape}, over the limit of {MAX_VALUES:,} values; work in pieces")


def allocate(shape: Shape) -> Array:
    """An output. NumPy asks for huge pages, which Rust's allocator does not."""
    check_size("the result", shape)
    return np.empty(shape)


@functools.cache  # once serves the whole process
def reuse_memory() -> None:
    """Before work in blocks, each of which would otherwise get its arrays from the system, at a page fault per 4 kB.

    Once the GNU C library has freed a large array, it keeps up to twice that much for reuse: see mallopt(3).
    """
    np.empty(2**21)


def column(array: Array, shape: Shape) -> Array:
    """One value a configuration of `shape`, or a single value that all share."""
    return _packed(array if array.size == 1 or array.shape == shape else np.broadcast_to(array, shape)).reshape(-1)


def table(array: Array, shape: Shape) -> Array:
    """One row (the last axis) a configuration of `shape`, or a single row that all share."""
    width = array.shape[-1]
    if math.prod(array.shape[:-1]) == 1:
        return _packed(array).reshape(1, width)
    check_size("an input, once broadcast,", (*shape, width))
    return _packed(np.broadcast_to(array, (*shape, width))).reshape(math.prod(shape), width)


def side_by_side(*tables: Array) -> Array:
    """Joined along the last axis, with the other axes broadcast."""
    shape = np.broadcast_shapes(*(part.shape[:-1] for part in tables))
    check_size("the inputs, once broadcast,", (*shape, sum(part.shape[-1] for part in tables)))
    return np.concatenate([np.broadcast_to(part, (*shape, part.shape[-1])) for part in tables], axis=-1)


def slices(sizes: Iterable[int]) -> list[slice]:
    """Where parts of these sizes lie, one after the other. For many small parts it is far quicker than `np.split`."""
    return [slice(*ends) for ends in itertools.pairwise(itertools.accumulate(sizes, initial=0))]


def extent(array: Array) -> tuple[float, float]:
    """The least and the largest value. If any is not finite, neither is one of the two."""
    if not array.ndim:
        return float(array), float(array)
    if array.size < _LONG or not (array.flags.c_contiguous and array.flags.aligned):
        return array.min(), array.max()
    least, largest = np.empty(runs := math.ceil(array.size / _RUN)), np.empty(runs)
    _core.runtime.extent(array.reshape(-1), _RUN, [least, largest])
    return least.min(), largest.max()


def result(array: NDArray[Any]) -> Any:
    """As a ufunc gives it: a NumPy scalar for scalar input, else the array."""
    return np.asarray(array)[()]


def _packed(array: Array) -> Array:
    flags = array.flags
    return array if flags.c_contiguous and flags.aligned else np.require(array, "f8", ["C", "A"])
