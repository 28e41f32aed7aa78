"""Threads.

Kernels release the GIL and run on a plain thread pool. Unlike ``prange`` this survives a fork,
compiles quickly, and lets a task call BLAS. Callers split work into blocks of a fixed size with
separate outputs, and BLAS runs on one thread inside a task, so no result depends on the thread count.
"""

import itertools
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any, TypeVar

import numba
from threadpoolctl import ThreadpoolController, threadpool_limits

from hcbench.core.errands import pool, wait_for
from hcbench.core.interrupts import as_task, checkpoint, new_flag, task_flag

T = TypeVar("T")
R = TypeVar("R")


def n_threads() -> int:
    """Threads that a method may use: numba's setting, or 1 inside a task."""
    if task_flag() is not None:
        return 1
    try:
        numba.threading_layer()
    except ValueError:
        # So nobody has called set_num_threads. Asking for the count would start OpenMP, which breaks
        # forked children, and would fix multiprocessing's start method.
        config: Any = numba.config
        return int(config.NUMBA_NUM_THREADS)
    return int(numba.get_num_threads())


@contextmanager
def use_threads(count: int) -> Iterator[None]:
    """Hold our methods, BLAS, OpenMP and others' numba code to the same number of threads.

    This is for timings. It starts numba's own threads, so no method calls it.
    """
    previous = numba.get_num_threads()
    config: Any = numba.config
    numba.set_num_threads(min(count, config.NUMBA_NUM_THREADS))
    try:
        with threadpool_limits(count):
            yield
    finally:
        numba.set_num_threads(previous)


def spans(n: int, size: int) -> list[tuple[int, int]]:
    """``range(n)`` as (start, stop) blocks of at most ``size``."""
    return [(start, min(start + size, n)) for start in range(0, n, size)]


def thread_map(function: Callable[[T], R], items: Iterable[T]) -> list[R]:
    """``[function(item) for item in items]``; a free thread takes the next item. Keep items brief."""
    tasks = list(items)
    workers = min(n_threads(), len(tasks))
    with serial_blas():
        results: list[Any] = [None] * len(tasks)
        tickets = itertools.count()

        def drain() -> None:
            while (index := next(tickets)) < len(tasks):
                checkpoint()
                results[index] = function(tasks[index])

        if workers <= 1:
            drain()
            return results
        flag = new_flag()

        def work() -> None:
            with as_task(flag):
                drain()

        helpers = []
        try:
            for _ in range(workers - 1):
                helpers.append(pool("tasks").submit(work, workers - 1))
            work()
            wait_for(helpers)
        except BaseException:
            flag[0] = 1
            wait_for(helpers)
            raise
        for helper in helpers:
            helper.result()
        return results


class _BlasHold:
    """Counts holders, because the limit is global while callers nest and overlap."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._holders = 0
        self._limit: Any = None

    def __enter__(self) -> None:
        with self._lock:
            if self._holders == 0:
                self._limit = _blas().limit(limits=1)
            self._holders += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._holders -= 1
            if self._holders == 0:
                self._limit.restore_original_limits()


@cache
def serial_blas() -> _BlasHold:
    """A context in which BLAS uses one thread, and so rounds the same way on any number of cores."""
    return _BlasHold()


@cache
def _blas() -> ThreadpoolController:
    import scipy.linalg.cython_blas  # noqa: F401  (kernels call SciPy's copy of BLAS, so it must be seen)

    return ThreadpoolController().select(user_api="blas")
