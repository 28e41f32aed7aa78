"""A fresh process for each contender, which times the call itself and reads its own peak memory."""

import gc
import multiprocessing
import time
from collections.abc import Callable
from dataclasses import replace
from multiprocessing.connection import Connection
from typing import Any

from numba.core import event

from hcbench.core.parallel import use_threads
from hcbench.study import memory
from hcbench.study.speed.case import Answer, Inputs


class Failure(Exception):
    """A contender gave no answer; ``args`` are a status of runs.parquet and a message."""


class Worker:
    """One contender's process. It stays alive between calls, so that contenders can take turns."""

    def __init__(self, call: Callable[[Inputs], Any], time_limit: float) -> None:
        context = multiprocessing.get_context("spawn")
        self._pipe, far_end = context.Pipe()
        self._process = context.Process(target=_serve, args=(far_end, call), daemon=True)
        self._process.start()
        far_end.close()
        self._time_limit = time_limit

    def run(self, threads: int, inputs: Inputs | None = None) -> Answer:
        """Time one call, on new inputs or else on the last ones."""
        try:
            self._pipe.send((threads, inputs))
            if not self._pipe.poll(self._time_limit):
                self.close()
                raise Failure("timeout", f"no answer in {self._time_limit:g} s")
            reply = self._pipe.recv()
        except (EOFError, OSError):
            self.close()
            raise Failure("error", f"the process ended with code {self._process.exitcode}") from None
        if isinstance(reply, Failure):
            raise reply
        return reply

    def close(self) -> None:
        self._process.kill()
        self._process.join()
        self._pipe.close()


def _serve(pipe: Connection, call: Callable[[Inputs], Any]) -> None:
    inputs: Inputs = {}
    while True:
        try:
            threads, new_inputs = pipe.recv()
        except EOFError:
            return
        if new_inputs is not None:
            inputs = new_inputs
        try:
            with use_threads(threads):
                pipe.send(_timed_warm(call, inputs))
        except Exception as error:
            status = "memory" if isinstance(error, MemoryError) else "error"
            pipe.send(Failure(status, f"{type(error).__name__}: {error}"))


def _timed_warm(call: Callable[[Inputs], Any], inputs: Inputs) -> Answer:
    """A large input can reach kernels that the warm-up did not: then the call is timed again."""
    compiling: list[float] = []
    with event.install_timer("numba:compiler_lock", compiling.append):
        first = _timed(call, inputs)
    if sum(compiling) <= 0.02 * (first.seconds or 0.0):
        return first
    # The first peak stands, since a second call may reuse memory that the allocator kept.
    return replace(_timed(call, inputs), peak_mb=first.peak_mb)


def _timed(call: Callable[[Inputs], Any], inputs: Inputs) -> Answer:
    gc.collect()
    before = memory.reset_peak()
    start = time.perf_counter()
    found = call(inputs)
    seconds = time.perf_counter() - start
    answer = found if isinstance(found, Answer) else Answer(found)
    if answer.seconds is not None:
        return answer
    return replace(answer, seconds=seconds, peak_mb=memory.peak_mb() - before)
