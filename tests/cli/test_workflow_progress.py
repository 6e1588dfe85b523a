"""The bar of `restore reproduce` measures work, not jobs."""

import pytest

from restore.cli.workflow_progress import Pace


def test_many_small_jobs_barely_move_it_and_a_long_one_moves_it_as_it_runs():
    now = [0.0]
    pace = Pace(dict.fromkeys(range(100), 1.0) | {100: 900.0}, lambda: now[0])
    for job in range(100):
        pace.begin(job)
        now[0] += 1
        pace.end(job)
    assert str(pace) == " 10% of the work is done, about 15 minutes left"
    pace.begin(100)
    now[0] += 450
    assert pace.share == pytest.approx(0.55)
    now[0] += 10_000
    assert pace.share < 1


def test_the_time_left_follows_a_slower_machine():
    now = [0.0]
    pace = Pace({0: 3600.0, 1: 3600.0}, lambda: now[0])
    pace.begin(0)
    now[0] += 3 * 3600
    pace.end(0)
    assert str(pace) == " 50% of the work is done, about 3 hours left"
