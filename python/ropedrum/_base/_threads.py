"""Python threads for work that is partly NumPy, which would otherwise leave all cores but one idle."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from .. import _core

_MOST = 8  # beyond this they only wait for the GIL
_own = threading.local()


def check_stop() -> None:
    """Raise if this thread's pool has been told to stop. The kernels call it: only the main thread sees Ctrl-C."""
    if (stop := getattr(_own, "stop", None)) is not None and stop.is_set():
        raise KeyboardInterrupt


def own_threads() -> int:
    """That a kernel may use if this thread calls it."""
    return min(_core.runtime.threads(), _core.runtime.own_limit())


@contextmanager
def thread_limit(threads: int) -> Iterator[None]:
    """Within it, the kernels that this thread calls use at most so many."""
    before = _core.runtime.own_limit()
    _core.runtime.limit_own_threads(threads)
    try:
        yield
    finally:
        _core.runtime.limit_own_threads(before)


@contextmanager
def pool(tasks: int, each: int = 6) -> Iterator[Any]:
    """An executor whose running tasks stop when the block is left; None unless two threads get `each` tasks."""
    from concurrent.futures import ThreadPoolExecutor

    threads, stop = _core.runtime.threads(), threading.Event()
    workers = min(threads, _MOST, tasks // each)
    if workers < 2:
        yield None
        return

    def begin() -> None:
        _own.stop = stop
        _core.runtime.limit_own_threads(-(-threads // workers))

    with ThreadPoolExecutor(workers, initializer=begin) as executor:
        try:
            yield executor
        finally:
            stop.set()
