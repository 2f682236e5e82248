"""Results that several checks share, worked out once for each geometry."""

import functools
from collections.abc import Callable
from typing import TypeVar
from weakref import WeakKeyDictionary

_Owner = TypeVar("_Owner")
_Result = TypeVar("_Result")


def once_for_each(function: Callable[[_Owner], _Result]) -> Callable[[_Owner], _Result]:
    """Keep the result for as long as its geometry or response lives. It must not refer to that, or both stay."""
    known: WeakKeyDictionary[_Owner, _Result] = WeakKeyDictionary()

    @functools.wraps(function)
    def remembered(owner: _Owner) -> _Result:
        if owner not in known:
            known[owner] = function(owner)
        return known[owner]

    return remembered
