"""Keep a worker process, and turn its hangs, crashes and memory use into outcomes."""

import multiprocessing
import signal
import subprocess
import sys
import time
from contextlib import suppress
from typing import IO, Any

import psutil

from hcbench.study.records import Record

_POLL_SECONDS = 0.05
# How long a worker may take to import, compile or store; only the call counts against the time limit.
_PATIENCE_SECONDS = 900


class Supervisor:
    """Runs tasks one at a time in a spawned process, which is replaced after a fault."""

    def __init__(self, timeout_seconds: float, memory_mb: int, log: IO[str]) -> None:
        self.timeout_seconds, self.memory_mb, self.log = timeout_seconds, memory_mb, log
        self._worker: subprocess.Popen[bytes] | None = None
        self._connection: Any = None

    def __enter__(self) -> "Supervisor":
        return self

    def __exit__(self, *_: object) -> None:
        self._stop()

    def run(self, task: Record) -> Record:
        """The outcome of a task: its status, and a message or its measurements."""
        # A death may have come from outside or from an earlier run, so it counts only the second time.
        for _ in range(2):
            worker = self._worker or self._start()
            try:
                self._connection.send(task)
                outcome = self._watch(worker)
            except (EOFError, ConnectionError):
                outcome = {"status": "error", "message": f"the interpreter crashed: {_cause(worker.wait())}"}
                self._stop()
                continue
            if outcome["status"] in ("timeout", "memory"):
                self._stop()
            break
        return outcome

    def _start(self) -> subprocess.Popen[bytes]:
        self._connection, theirs = multiprocessing.Pipe()
        command = [
            sys.executable,
            "-X",
            "faulthandler",
            "-m",
            "hcbench.study.runner.worker",
            str(theirs.fileno()),
        ]
        self._worker = subprocess.Popen(
            command, pass_fds=[theirs.fileno()], stdin=subprocess.DEVNULL, stdout=self.log, stderr=self.log
        )
        theirs.close()
        return self._worker

    def _stop(self) -> None:
        if self._worker is not None:
            for process in _family(self._worker):
                with suppress(psutil.Error):
                    process.kill()
            self._worker.wait()
            self._connection.close()
            self._worker = None

    def _watch(self, worker: subprocess.Popen[bytes]) -> Record:
        left, running, since, polls = self.timeout_seconds, False, time.monotonic(), 0
        while True:
            if self._connection.poll(_POLL_SECONDS):
                kind, content = self._connection.recv()
                if kind == "fatal":
                    raise OSError(content)
                if kind == "done":
                    return self._over_memory(content.get("peak_mb", 0)) or content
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
                return {"status": "timeout", "message": f"stopped at {limit}"}
            # Looking for the worker's own children means reading every process, so it is done less often.
            polls += 1
            if outcome := self._over_memory(_resident_mb(_family(worker, children=polls % 20 == 0))):
                return outcome

    def _over_memory(self, used_mb: float) -> Record | None:
        if used_mb <= self.memory_mb:
            return None
        message = f"used {used_mb:,.0f} MB, above the limit of {self.memory_mb:,} MB"
        return {"status": "memory", "message": message, "peak_mb": used_mb}


def _family(worker: subprocess.Popen[bytes], children: bool = True) -> list[psutil.Process]:
    if worker.poll() is None:
        with suppress(psutil.Error):
            process = psutil.Process(worker.pid)
            return [*(process.children(recursive=True) if children else ()), process]
    return []


def _resident_mb(processes: list[psutil.Process]) -> float:
    total = 0
    for process in processes:
        with suppress(psutil.Error):
            total += process.memory_info().rss
    return total / 1e6


def _cause(code: int) -> str:
    return f"{signal.strsignal(-code)} (signal {-code})" if code < 0 else f"exit code {code}"
