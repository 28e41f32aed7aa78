"""The one clock and memory gauge. It imports nothing of hcbench, so it can time any revision."""

import builtins
import contextlib
import gc
import resource
import sys
import threading
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

T = TypeVar("T")

_STATUS = Path("/proc/self/status")
_TOLERATED_LOADING_SHARE = 0.02
# A longer call is not made again; the time that it spent loading is taken off.
_REPEATED_BELOW_SECONDS = 5.0

#: Told "start", "pause" and "resume", so that a supervisor counts only the work against its limit.
listeners: list[Callable[[str], None]] = []


class Measurement(NamedTuple):
    """One call. ``loading`` is the part of ``seconds`` spent on importing and compiling."""

    seconds: float
    loading: float
    compiled: bool
    peak_mb: float
    added_mb: float
    #: The peak of a child process that ended in the call, if the system can tell it from our own.
    child_mb: float

    @property
    def work(self) -> float:
        return self.seconds - self.loading


def timed(function: Callable[..., T], /, *args: Any, **options: Any) -> tuple[T, float]:
    """What a call returns, and its seconds."""
    start = time.perf_counter()
    return function(*args, **options), time.perf_counter() - start


def processor_seconds() -> float:
    """The processor time so far of this process and of its children that have ended."""
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def undisturbed_seconds(call: Callable[[], object]) -> float:
    """A call's seconds; but its processor time if it never waited, as the rest went to other programs."""
    waits, used = _waits(), time.thread_time()
    seconds = timed(call)[1]
    return time.thread_time() - used if waits is not None and waits == _waits() else seconds


def _waits() -> int | None:
    return resource.getrusage(resource.RUSAGE_THREAD).ru_nvcsw if sys.platform == "linux" else None


def measure(prepare: Callable[[], Callable[[], T]]) -> tuple[T, list[Measurement]]:
    """Measure the call that ``prepare`` makes; and a second one, if the first had to import or compile."""
    import numba.core.event  # noqa: F401  (or the gauge's own import would count as the call's)

    call, modules = prepare(), len(sys.modules)
    value, first = _measure(call)
    loaded = len(sys.modules) > modules or first.loading > _TOLERATED_LOADING_SHARE * first.seconds
    if not loaded or first.work > _REPEATED_BELOW_SECONDS:
        return value, [first]
    del value, call
    gc.collect()
    gc.freeze()  # or a collection would walk all that was just loaded, inside a timed call
    value, second = _measure(prepare())
    return value, [first, second]


def _measure(call: Callable[[], T]) -> tuple[T, Measurement]:
    loading = _Loading()
    with loading.counted():
        before, child_before = reset_peak(), _maximum_mb(resource.RUSAGE_CHILDREN)
        _tell("start")
        try:
            value, seconds = timed(call)
        finally:
            _tell("pause")
    peak, child = peak_mb(), _maximum_mb(resource.RUSAGE_CHILDREN)
    # A child inherits its parent's mark, and the children's mark cannot be lowered.
    child = child if child > max(child_before, 1.05 * peak) else 0.0
    return value, Measurement(seconds, loading.seconds, loading.compiled, peak, peak - before, child)


class _Loading:
    """Adds up the time in which Python imports, or numba compiles or reads its cache."""

    def __init__(self) -> None:
        self.seconds, self.compiled = 0.0, False
        self._depth, self._since, self._lock = 0, 0.0, threading.Lock()

    def step(self, change: int) -> None:
        with self._lock:
            self._depth += change
            if self._depth == change == 1:
                self._since = time.perf_counter()
                _tell("pause")
            elif self._depth == 0:
                self.seconds += time.perf_counter() - self._since
                _tell("resume")

    @contextlib.contextmanager
    def counted(self) -> Iterator[None]:
        from numba.core import event

        plain, loading = builtins.__import__, self

        class Compiling(event.Listener):
            def on_start(self, _: Any) -> None:
                loading.compiled = True
                loading.step(1)

            def on_end(self, _: Any) -> None:
                loading.step(-1)

        def importing(
            name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0
        ) -> Any:
            if level or name in sys.modules:
                return plain(name, globals, locals, fromlist, level)
            self.step(1)
            try:
                return plain(name, globals, locals, fromlist, level)
            finally:
                self.step(-1)

        builtins.__import__ = importing
        try:
            with event.install_listener("numba:compiler_lock", Compiling()):
                yield
        finally:
            builtins.__import__ = plain


def _tell(word: str) -> None:
    for listener in listeners:
        listener(word)


def reset_peak() -> float:
    """Lower the high-water mark to the memory now in use, where the system allows it (Linux); return it."""
    with contextlib.suppress(OSError):
        Path("/proc/self/clear_refs").write_text("5")
    return peak_mb()


def peak_mb() -> float:
    """The most resident memory that this process has held, in MB of a million bytes."""
    if _STATUS.exists():
        # Unlike getrusage, this does not inherit the mark of the parent process.
        return int(_STATUS.read_text().partition("VmHWM:")[2].split()[0]) * 1024 / 1e6
    return _maximum_mb(resource.RUSAGE_SELF)


def _maximum_mb(who: int) -> float:
    return resource.getrusage(who).ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
