"""Hand calls to other threads in a way that Ctrl-C cannot wedge.

A signal can land between the taking and the freeing of a lock inside a Future, an Event or an executor,
which then hangs for good. So these rest on bare locks, and on a queue that is written in C.
"""

import os
import threading
from collections.abc import Callable
from functools import cache
from queue import SimpleQueue
from typing import Any


class Latch:
    """Opens once. Its lock only hastens the waking, so one that is left taken blocks nobody."""

    def __init__(self) -> None:
        self._is_open, self._lock = False, threading.Lock()
        self._lock.acquire()

    def open(self) -> None:
        self._is_open = True
        self._lock.release()

    def wait(self) -> bool:
        """Whether it is open, after a brief wait at most: not every system breaks one off for a signal."""
        if not self._is_open and self._lock.acquire(timeout=0.05):
            self._lock.release()
        return self._is_open


class Errand:
    """A call that another thread makes."""

    def __init__(self, call: Callable[[], Any]) -> None:
        self._call, self._done = call, Latch()
        self._value: Any = None
        self._error: BaseException | None = None

    def run(self) -> None:
        try:
            self._value = self._call()
        except BaseException as error:
            self._error = error
        finally:
            del self._call  # an idle thread must not keep the caller's arrays alive
            self._done.open()

    def wait(self) -> None:
        while not self._done.wait():
            pass

    def result(self) -> Any:
        self.wait()
        if self._error is not None:
            raise self._error
        return self._value


def wait_for(errands: list[Errand]) -> None:
    for errand in errands:
        errand.wait()


class Pool:
    """Threads that run errands, and stay for the next."""

    def __init__(self) -> None:
        self._errands: SimpleQueue[Errand] = SimpleQueue()
        self._count = 0

    def submit(self, call: Callable[[], Any], n_threads: int = 1) -> Errand:
        if self._count < n_threads:
            threading.Thread(target=self._serve, name="hcbench", daemon=True).start()
            self._count += 1
        self._errands.put(errand := Errand(call))
        return errand

    def _serve(self) -> None:
        while True:
            self._errands.get().run()


@cache
def pool(purpose: str) -> Pool:
    """Each purpose has threads of its own, so that one never queues behind another."""
    return Pool()


if hasattr(os, "register_at_fork"):
    # A forked child inherits the pools but not their threads.
    os.register_at_fork(after_in_child=pool.cache_clear)
