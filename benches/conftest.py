"""Every benchmark times ropedrum and its peers in turn, in one run, and is judged by the ratio."""

import statistics
import time

import pytest

RATIOS = []


def _seconds(call):
    start = time.perf_counter()
    call()
    return time.perf_counter() - start


@pytest.fixture
def race(benchmark, request):
    """race(ours, target=3, numba=peer, numpy=other): the target holds against the first peer named."""

    def run(ours, *, target, rounds=5, **peers):
        benchmark.pedantic(ours, rounds=rounds, warmup_rounds=1)
        ratios = {}
        for name, peer in peers.items():
            peer()  # compiles it
            ratios[name] = statistics.median(_seconds(peer) / _seconds(ours) for _ in range(rounds))
        benchmark.extra_info.update(ratios)
        RATIOS.append((request.node.name, target, ratios))
        assert next(iter(ratios.values())) >= target

    return run


def pytest_terminal_summary(terminalreporter):
    terminalreporter.section("times faster than the peer")
    for name, target, ratios in RATIOS:
        shown = ", ".join(f"{ratio:.3g}x {peer}" for peer, ratio in ratios.items())
        terminalreporter.line(f"{name}: {shown} (target {target:.3g}x)")
