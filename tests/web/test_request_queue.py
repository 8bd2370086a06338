"""Quick requests share one thread, and a slow one holds nobody up."""

import threading

import pytest

from eigensheet.web import request_queue
from eigensheet.web.request_queue import RequestQueue


def test_quick_requests_run_in_order_on_one_thread(monkeypatch):
    monkeypatch.setattr(request_queue, "PATIENCE", 600)
    queue, order = RequestQueue(4), []
    futures = [queue.submit(lambda n=n: order.append(n) or threading.get_ident()) for n in range(9)]
    assert len({future.result(60) for future in futures}) == 1
    assert order == list(range(9))


def test_requests_overtake_slow_ones_while_there_are_threads():
    queue, released = RequestQueue(3), threading.Event()
    for _ in range(3):  # the threads that end make room for the next round
        released.clear()
        slow = [queue.submit(released.wait, 60) for _ in range(2)]
        assert queue.submit(int, "7").result(60) == 7 and not any(each.done() for each in slow)
        released.set()
        assert [each.result(60) for each in slow] == [True, True]


def test_a_request_that_fails_does_not_stop_the_next():
    queue = RequestQueue(1)
    with pytest.raises(ValueError, match="seven"):
        queue.submit(int, "seven").result(60)
    assert queue.submit(int, "7").result(60) == 7
