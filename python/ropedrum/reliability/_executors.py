"""Running tasks in this process, on a concurrent.futures executor or on a Dask cluster, with results in order."""

import math
import os
import pickle
import reprlib
import sys
import time
from collections import Counter, deque
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, Generic, TypeAlias, TypeVar

from .. import _core
from .._base import InputError, thread_limit

Progress: TypeAlias = Callable[[int, int], object]
S = TypeVar("S")
T = TypeVar("T")

_RECOUNT = 2.0  # seconds between two counts of a cluster's workers: asking takes a round trip
# What an executor raises of its own accord, by the module that defines it. None is imported unless it is in use.
_BREAKDOWNS = (
    ("concurrent.futures", "BrokenExecutor"),
    ("concurrent.futures", "CancelledError"),
    ("distributed.client", "ClosedClientError"),
    ("distributed.comm.core", "CommClosedError"),
    ("distributed.scheduler", "KilledWorker"),
)


class ExecutorError(RuntimeError):
    """The executor broke down, as when a scheduler is lost. That says nothing of the problem itself."""


def checked_progress(progress: Progress | None) -> Progress:
    if progress is not None and not callable(progress):
        raise InputError(f"progress must be a function of (done, total); got {reprlib.repr(progress)}")
    return progress or (lambda done, total: None)


class _Parcel(Generic[S]):
    """A subject on its way to a worker. Where it must be pickled, cloudpickle lets lambdas and closures go too."""

    def __init__(self, subject: S) -> None:
        self.subject = subject
        self._packed: bytes | None = None

    def pack(self) -> bytes:
        if self._packed is None:
            try:
                from cloudpickle import dumps  # type: ignore[import-untyped,unused-ignore]
            except ImportError:
                dumps = pickle.dumps
            try:
                self._packed = dumps(self.subject)
            except Exception as error:
                raise InputError(
                    f"the limit state cannot be sent to another process ({error}); define it at the top level of "
                    "a module, install cloudpickle for lambdas, or use a ThreadPoolExecutor"
                ) from error
        return self._packed

    def __reduce__(self) -> tuple[Any, ...]:
        return bytes, (self.pack(),)


def _run_share(function: Callable[[S, Any], T], task: object, share: float, parcel: _Parcel[S] | bytes) -> T:
    """One task, whose kernels take only this `share` of the machine's cores."""
    subject = pickle.loads(parcel) if isinstance(parcel, bytes) else parcel.subject
    with thread_limit(math.ceil(share * (os.cpu_count() or 1) - 1e-9)):
        return function(subject, task)


def _is_instance(value: object, module: str, name: str) -> bool:
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


class Runner(Generic[S]):
    """Applies functions of a `subject`, such as a problem, where the user's `executor` says."""

    def __init__(self, subject: S, executor: Any) -> None:
        if executor is not None and (isinstance(executor, type) or not callable(getattr(executor, "submit", None))):
            raise InputError(
                f"executor must be a concurrent.futures executor or a Dask Client; got {reprlib.repr(executor)}"
            )
        self.subject = subject
        self.executor: Any = executor
        self._parcel = _Parcel(subject)
        self._delivered: Any = None  # the Dask future of the packed subject
        self._threads_by_host, self._counted = Counter[str](), -math.inf
        self._is_dask = _is_instance(executor, "distributed", "Client")
        self._is_pool = _is_instance(executor, "concurrent.futures.process", "ProcessPoolExecutor")
        if self._is_dask or self._is_pool:
            self._parcel.pack()  # fails here with a clear message, not in the executor's own thread

    def workers(self) -> int:
        """How many tasks can run at once, as far as the executor tells."""
        if self.executor is None:
            return 1
        if self._is_dask:
            return max(1, self._count_threads().total())
        known = getattr(self.executor, "_max_workers", None)
        return known if isinstance(known, int) else os.cpu_count() or 1

    def map(self, function: Callable[[S, Any], T], tasks: Iterable[object]) -> Generator[T, None, None]:
        """`function(subject, task)` for each task, in order. Close the generator to cancel what is left."""
        if self.executor is None:
            yield from (function(self.subject, task) for task in tasks)
            return
        pending: deque[Any] = deque()
        try:
            for task in tasks:
                # One opaque callable, since Dask looks into tuples and lists among the arguments.
                pending.append(self._submit(partial(_run_share, function, task, self._share_of_cores())))
                while len(pending) >= 3 * self.workers() + 2:  # a cluster may grow as its jobs leave the queue
                    yield self._next_result(pending)
            while pending:
                yield self._next_result(pending)
        finally:
            if not self._is_disconnected():
                for future in pending:
                    future.cancel()

    def _count_threads(self) -> Counter[str]:
        if time.monotonic() > self._counted + _RECOUNT:
            with self._watched():
                threads = self.executor.nthreads()
            self._threads_by_host, self._counted = Counter(), time.monotonic()
            for address, count in threads.items():
                self._threads_by_host[address.rpartition(":")[0]] += count
        return self._threads_by_host

    def _share_of_cores(self) -> float:
        """Of its machine, for one task. Else each of many workers would start a thread for every core."""
        if self._is_dask:
            return 1 / min(self._count_threads().values(), default=1)
        if self._is_pool or _is_instance(self.executor, "concurrent.futures.thread", "ThreadPoolExecutor"):
            return _core.runtime.threads() / (os.cpu_count() or 1) / self.workers()
        return 1.0

    def _submit(self, call: Callable[[Any], object]) -> Any:
        with self._watched():
            if not self._is_dask:
                return self.executor.submit(call, self._parcel)
            if self._delivered is None:
                # As a task, not by `scatter`: the scheduler can then make it again for a worker that died with it.
                self._delivered = self.executor.submit(bytes, self._parcel.pack(), pure=False)
            # A lambda travels whole, so the call is unpickled within the task. A worker that cannot load it then says
            # so; left to Dask, it would drop its connection and the run would wait for ever.
            packed = _Parcel(call).pack()
            return self.executor.submit(
                lambda call, parcel: pickle.loads(call)(parcel), packed, self._delivered, pure=False
            )

    def _next_result(self, pending: deque[Any]) -> Any:
        with self._watched():
            outcome = pending[0].result()
        pending.popleft()
        return outcome

    def _is_disconnected(self) -> bool:
        return self._is_dask and self.executor.status != "running"

    @contextmanager
    def _watched(self) -> Iterator[None]:
        """Tell the executor's own failures from those of a task."""
        try:
            yield
        except Exception as error:
            if self._is_disconnected() or any(_is_instance(error, *kind) for kind in _BREAKDOWNS):
                what = "the Dask scheduler or its workers were lost" if self._is_dask else "the executor broke down"
                raise ExecutorError(
                    f"{what} before the run had ended ({type(error).__name__}: {error}); a run with a checkpoint "
                    "resumes from it"
                ) from error
            if self._is_dask and _cannot_load_ropedrum(error):
                raise InputError(
                    f"a worker has another release of ropedrum, or none, so its mechanics may be of another revision "
                    f"({error}); install this release on every machine"
                ) from error
            raise


def _cannot_load_ropedrum(error: BaseException | None) -> bool:
    """Whether this error, or its cause, is that of a pickle which names a part of ropedrum that the reader lacks."""
    while error is not None:
        missing = isinstance(error, ImportError | AttributeError)
        if missing and any(words in str(error) for words in ("named 'ropedrum", "<module 'ropedrum")):
            return True
        error = error.__cause__
    return False
