"""Blocks of samples, drawn ahead of a limit state that runs in the calling thread and so on one core only."""

import itertools
import threading
from collections.abc import Generator, Iterable, Sequence
from contextlib import suppress
from queue import Empty, SimpleQueue

from .._base import Array, own_threads, thread_limit
from ._variables import draw
from ._variates import Recipe

_AHEAD = 6  # blocks: enough that neither thread runs out of work while the other draws one


def drawn_ahead(streams: Sequence[tuple[int, Recipe]], blocks: Iterable[range]) -> Generator[Array, None, None]:
    """[stream, sample] for each block of sample indices, in order. Close the generator to end its thread.

    The other cores draw the blocks. Where the next is not ready, this thread draws a later one rather than wait.
    """
    blocks, others = iter(blocks), max(own_threads() - 1, 1)
    wanted: SimpleQueue[range | None] = SimpleQueue()
    drawn: SimpleQueue[tuple[range, Array] | BaseException] = SimpleQueue()
    ready: dict[range, Array] = {}

    def draw_wanted() -> None:
        try:
            with thread_limit(others):
                for block in iter(wanted.get, None):
                    drawn.put((block, draw(streams, block.start, len(block))))
        except BaseException as error:
            drawn.put(error)

    def next_ready() -> tuple[range, Array]:
        if drawn.empty():
            with suppress(Empty):
                if block := wanted.get_nowait():
                    with thread_limit(1):
                        return block, draw(streams, block.start, len(block))
        if isinstance(outcome := drawn.get(), BaseException):
            raise outcome
        return outcome

    helper = threading.Thread(target=draw_wanted, name="ropedrum-sampler", daemon=True)
    helper.start()
    try:
        waiting: list[range] = []
        while True:
            for block in itertools.islice(blocks, _AHEAD - len(waiting)):
                waiting.append(block)
                wanted.put(block)
            if not waiting:
                return
            while waiting[0] not in ready:
                ready.update([next_ready()])
            yield ready.pop(waiting.pop(0))
    finally:
        with suppress(Empty):
            while True:
                wanted.get_nowait()
        wanted.put(None)
        helper.join()
