"""FLINT has one precision for the process, which the prover and the exact solvers share."""

import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import flint

from numeric.certified import duals
from symbolic.algebra import balls
from symbolic.deadline import OutOfTime, within


def precision_after_a_pause():
    time.sleep(0.001)
    return flint.ctx.prec


def test_each_thread_has_the_precision_that_it_asked_for():
    before, wanted = flint.ctx.prec, list(range(100, 160))

    def ask(bits):
        return (balls if bits % 2 else duals).at_precision(bits, precision_after_a_pause)

    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(ask, wanted)) == wanted
    assert flint.ctx.prec == before


def test_a_time_limit_leaves_the_precision_as_found_and_free():
    before = flint.ctx.prec

    def for_ever():
        while True:
            balls.at_precision(200, duals.at_precision, 300, flint.arb.pi)

    for _ in range(20):
        with suppress(OutOfTime):
            within(0.002, for_ever)
    deadline = time.monotonic() + 30  # The last thread may not have stopped yet.
    while flint.ctx.prec != before and time.monotonic() < deadline:
        time.sleep(0.01)
    assert flint.ctx.prec == before
    assert within(30, lambda: duals.at_precision(77, precision_after_a_pause)) == 77
