"""Python threads for work that is partly NumPy, which would otherwise leave all cores but one idle."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from . import runtime

_MOST = 8  # beyond this they only wait for the GIL
_own = threading.local()


def check_stop() -> None:
    """Raise if this thread's pool has been told to stop. The kernels call it: only the main thread sees Ctrl-C."""
    if (stop := getattr(_own, "stop", None)) is not None and stop.is_set():
        raise KeyboardInterrupt


@contextmanager
def pool() -> Iterator[Any]:
    """An executor whose running tasks stop when the block is left; None if there is only one thread to use."""
    from concurrent.futures import ThreadPoolExecutor

    if runtime.threads() == 1:
        yield None
        return
    stop = threading.Event()
    with ThreadPoolExecutor(min(runtime.threads(), _MOST), initializer=lambda: setattr(_own, "stop", stop)) as executor:
        try:
            yield executor
        finally:
            stop.set()
