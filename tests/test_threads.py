"""Work that is shared out from within a shared job."""

import pytest

from rodfea import threads


@pytest.mark.parametrize("cores", [1, 2])
def test_a_job_shares_its_own_work_in_order_though_every_thread_is_taken(monkeypatch, cores):
    monkeypatch.setattr(threads, "cores", lambda: cores)

    def squares(count):
        return threads.in_parallel(lambda number: number**2, range(count))

    assert threads.in_parallel(squares, (3, 4, 2)) == [[0, 1, 4], [0, 1, 4, 9], [0, 1]]
