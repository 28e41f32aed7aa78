"""Show that a long step is still running. Quick steps print nothing."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

_QUIET_SECONDS = 1.0
_LOG_SECONDS = 15.0  # between lines, where they cannot be rewritten in place


@contextmanager
def progress(step: str) -> Iterator[None]:
    """While the block runs, write `step` and the seconds spent to standard error."""
    stream, start, done = sys.stderr, time.monotonic(), threading.Event()
    in_place = stream.isatty()

    def report() -> None:
        wait, line = _QUIET_SECONDS, ""
        while not done.wait(wait):
            line = f"{step} ... {time.monotonic() - start:.0f} s"
            print(line, end="\r" if in_place else "\n", file=stream, flush=True)
            wait = 1.0 if in_place else _LOG_SECONDS
        if in_place and line:
            print(" " * len(line), end="\r", file=stream, flush=True)

    reporter = threading.Thread(target=report, daemon=True)
    reporter.start()
    try:
        yield
    finally:
        done.set()
        reporter.join()
