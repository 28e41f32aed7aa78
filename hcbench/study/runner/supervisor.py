"""Keep a worker process, and turn its errors, hangs, crashes and memory use into a ``Failure``."""

import math
import multiprocessing
import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any, TypeVar

import psutil

from hcbench.core.digest import is_installed
from hcbench.core.resources import CODE_ROOT

T = TypeVar("T")

# Snakemake sets all of these but numba's; a cluster's executor may set none.
THREAD_VARIABLES = ("NUMBA_NUM_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
_POLL_SECONDS = 0.05
# Finding a worker's children means reading every process, so it is done less often.
_POLLS_A_SEARCH = 4
# How long a worker may take to import, compile or store; only the call counts against the time limit.
_PATIENCE_SECONDS = 900


class Failure(Exception):
    """A call gave no answer. ``status`` is error, timeout or memory."""

    def __init__(self, status: str, message: str, traceback: str = "") -> None:
        super().__init__(message)
        self.status, self.traceback = status, traceback


def python_path(code: os.PathLike[str] = CODE_ROOT) -> str:
    """The PYTHONPATH under which another process imports the hcbench that lies in ``code``."""
    first = "" if code == CODE_ROOT and is_installed(CODE_ROOT) else os.fspath(code)
    return os.pathsep.join(filter(None, [first, os.environ.get("PYTHONPATH")]))


class Supervisor:
    """Makes calls one at a time in a process of their own, which is replaced after a fault."""

    def __init__(
        self,
        timeout_seconds: float,
        memory_mb: float = math.inf,
        log: IO[str] | None = None,
        threads: int | None = None,
    ) -> None:
        self._variables = {} if threads is None else dict.fromkeys(THREAD_VARIABLES, str(threads))
        self.timeout_seconds, self.memory_mb, self.log = timeout_seconds, memory_mb, log
        #: The most memory that the worker's children were seen to hold together in the last call.
        self.children_mb = 0.0
        self._worker: subprocess.Popen[bytes] | None = None
        self._connection: Any = None

    def __enter__(self) -> "Supervisor":
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    @property
    def is_running(self) -> bool:
        return self._worker is not None

    def call(self, function: Callable[..., T], *arguments: Any) -> T:
        """``function(*arguments)``, all of which must pickle. The time limit is on ``clock.measure``."""
        # A death may have come from outside or from an earlier call, so it counts only the second time.
        for _ in range(2):
            try:
                worker = self._worker or self._start()
                self._connection.send((function, arguments))
                return self._watch(worker)
            except (EOFError, ConnectionError):
                assert self._worker is not None
                cause = _cause(self._worker.wait())
                self.stop()
            except Failure as failure:
                if failure.status != "error":
                    self.stop()
                raise
        raise Failure("error", f"the interpreter crashed: {cause}")

    def check_memory(self, used_mb: float) -> None:
        if used_mb > self.memory_mb:
            raise Failure("memory", f"used {used_mb:,.0f} MB, above the limit of {self.memory_mb:,} MB")

    def stop(self) -> None:
        """End the worker and its children. The next call starts a new one."""
        if self._worker is not None:
            for process in _children(self._worker):
                with suppress(psutil.Error):
                    process.kill()
            self._worker.kill()
            self._worker.wait()
            self._connection.close()
            self._worker = None

    def _start(self) -> subprocess.Popen[bytes]:
        self._connection, theirs = multiprocessing.Pipe()
        module = ["-P", "-X", "faulthandler", "-m", "hcbench.study.runner.worker"]
        self._worker = subprocess.Popen(
            [sys.executable, *module, str(theirs.fileno())],
            env={**os.environ, **self._variables, "PYTHONPATH": python_path()},
            pass_fds=[theirs.fileno()],
            stdin=subprocess.DEVNULL,
            stdout=self.log,
            stderr=self.log,
        )
        theirs.close()
        self._connection.send(sys.path)
        return self._worker

    def _watch(self, worker: subprocess.Popen[bytes]) -> Any:
        left, running, since, polls = self.timeout_seconds, False, time.monotonic(), 0
        children: list[psutil.Process] = []
        self.children_mb = 0.0
        while True:
            if self._connection.poll(_POLL_SECONDS):
                kind, content = self._connection.recv()
                if kind == "done":
                    return content
                if kind == "failed":
                    raise Failure(*content)
                now = time.monotonic()
                left = self.timeout_seconds if kind == "start" else left - running * (now - since)
                running, since = kind != "pause", now
                continue
            if worker.poll() is not None:
                raise EOFError
            if time.monotonic() - since > (left if running else _PATIENCE_SECONDS):
                limit = (
                    f"the limit of {self.timeout_seconds:g} s" if running else "all patience while loading"
                )
                raise Failure("timeout", f"stopped at {limit}")
            if (polls := polls + 1) % _POLLS_A_SEARCH == 0:
                children = _children(worker)
            held = sum(_resident_mb(child.pid) for child in children)
            self.children_mb = max(self.children_mb, held * running)
            self.check_memory(_resident_mb(worker.pid) + held)


def _children(worker: subprocess.Popen[bytes]) -> list[psutil.Process]:
    if worker.poll() is None:
        with suppress(psutil.Error):
            return psutil.Process(worker.pid).children(recursive=True)
    return []


def _resident_mb(pid: int) -> float:
    try:
        return psutil.Process(pid).memory_info().rss / 1e6
    except psutil.Error:
        return 0.0


def _cause(code: int) -> str:
    return f"{signal.strsignal(-code)} (signal {-code})" if code < 0 else f"exit code {code}"
