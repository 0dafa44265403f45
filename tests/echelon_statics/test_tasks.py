"""Tasks shared between this process and a pool."""

import os
import time
from functools import partial

import pytest

from echelon_statics.tasks import run_tasks


@pytest.mark.parametrize("workers", [1, 2, 3])
@pytest.mark.parametrize("count", [0, 1, 40])
def test_each_task_is_done_once_and_reported_in_order(workers, count):
    seen = []
    tasks = [partial(pow, n, 2) for n in range(count)]
    assert run_tasks(tasks, workers, lambda *at: seen.append(at)) == [n * n for n in range(count)]
    assert seen == [(n + 1, count) for n in range(count)]


def test_this_process_starts_at_the_front_and_the_pool_at_the_back(tmp_path):
    def wait_for_the_pool(done, total):
        while not (tmp_path / "made").exists():
            time.sleep(0.01)

    tasks = [os.getpid, partial(os.mkdir, tmp_path / "made"), os.getpid]
    first, _, last = run_tasks(tasks, 2, wait_for_the_pool)
    assert first == os.getpid() != last


@pytest.mark.parametrize("place", [0, 4])
def test_an_error_comes_back_from_either_end(place):
    tasks = [partial(int, "x" if n == place else "1") for n in range(5)]
    with pytest.raises(ValueError, match="'x'"):
        run_tasks(tasks, 2, None)
