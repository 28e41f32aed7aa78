"""The process in which methods run. It may hang or die; ``supervisor`` watches it."""

import ctypes
import gc
import json
import os
import random
import signal
import sys
import time
import traceback
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import Any

import numpy as np
from numba.core import event

from hcbench.core.checks import UnsuitableMetric
from hcbench.core.parallel import n_threads
from hcbench.core.types import Floats
from hcbench.io.store import save_clustering
from hcbench.study.memory import peak_mb, reset_peak
from hcbench.study.records import Record
from hcbench.study.runner.calls import Unsuited, arguments_of, as_clustering, bind

_PR_SET_PDEATHSIG = 1
# A call that imported something is timed again, unless it is so long that this cannot matter.
_IMPORTS_MATTER_BELOW_SECONDS = 20
_TOLERATED_COMPILE_SHARE = 0.02


class _CompileClock(event.Listener):
    """Adds up the time that numba compiles or reads its cache, and stops the supervisor's clock meanwhile."""

    def __init__(self, send: Callable[[Any], None]) -> None:
        self.send, self.depth, self.since, self.seconds = send, 0, 0.0, 0.0
        self.armed = False

    def on_start(self, _: Any) -> None:
        self.depth += 1
        if self.depth == 1 and self.armed:
            self.since = time.perf_counter()
            self.send(("pause", None))

    def on_end(self, _: Any) -> None:
        self.depth -= 1
        if self.depth == 0 and self.armed:
            self.seconds += time.perf_counter() - self.since
            self.send(("resume", None))


def serve(connection: Connection) -> None:
    """Answer each task with ``("done", outcome)``, or ``("fatal", message)`` if it cannot be stored."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)  # never outlive a killed job
    clock = _CompileClock(connection.send)
    event.register("numba:compiler_lock", clock)
    while True:
        try:
            task = connection.recv()
        except EOFError:
            return
        try:
            connection.send(("done", _run(task, clock)))
        except OSError as error:
            connection.send(("fatal", str(error)))


def _run(task: Record, clock: _CompileClock) -> Record:
    try:
        X = np.load(task["matrix"])[: task["rows"]]
    except (ValueError, EOFError) as error:
        raise OSError(
            f"{task['matrix']} is truncated or damaged ({error}); delete it and run again"
        ) from None
    try:
        answer, measured = _warm_call(task, X, clock)
        clustering = as_clustering(answer, len(X))
    except Unsuited as reason:
        return {"status": "skipped", "message": str(reason)}
    except (Exception, SystemExit) as error:
        if isinstance(error, UnsuitableMetric) and "metric" not in task["params"]:
            return {"status": "skipped", "message": str(error)}
        status = "memory" if isinstance(error, MemoryError) else "error"
        return {
            "status": status,
            "message": f"{type(error).__name__}: {error}",
            "traceback": traceback.format_exc(),
        }
    if task["store"]:
        save_clustering(task["store"], clustering)
    return {
        "status": "ok",
        "threads": n_threads(),
        "arguments": json.dumps(arguments_of(task)),
        "n_clusters": 0 if clustering.labels is None else int(clustering.labels.max()) + 1,
        **measured,
    }


def _warm_call(task: Record, X: Floats, clock: _CompileClock) -> tuple[Any, Record]:
    """Time a call; if it had to compile or import, time it again."""
    call, repeat = bind(task), task["store"] is not None
    modules = len(sys.modules)
    answer, measured = _timed_call(call, X, task["seed"], clock)
    imported = len(sys.modules) > modules and measured["seconds"] < _IMPORTS_MATTER_BELOW_SECONDS
    if repeat and (imported or clock.seconds > _TOLERATED_COMPILE_SHARE * measured["seconds"]):
        del answer
        gc.collect()
        gc.freeze()  # or a collection would walk all that was just loaded, inside a timed call
        answer, measured = _timed_call(call, X, task["seed"], clock)
    return answer, measured


def _timed_call(
    call: Callable[[Floats], Any], X: Floats, seed: int, clock: _CompileClock
) -> tuple[Any, Record]:
    random.seed(seed)
    np.random.seed(seed)  # noqa: NPY002  (for users' methods that draw from the global state)
    own = X.copy()  # a method may overwrite its input
    before = reset_peak()
    clock.send(("start", None))
    clock.armed, clock.seconds = True, 0.0
    start = time.perf_counter()
    try:
        answer = call(own)
        seconds = time.perf_counter() - start
    finally:
        clock.armed = False
        clock.send(("pause", None))
    return answer, {"seconds": seconds, "peak_mb": peak_mb(), "added_mb": peak_mb() - before}


if __name__ == "__main__":
    os.set_inheritable(int(sys.argv[1]), False)
    serve(Connection(int(sys.argv[1])))
