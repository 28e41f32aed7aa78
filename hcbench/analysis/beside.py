"""A second core for work in pure Python, which threads cannot share."""

import os
import signal
import sys
import tempfile
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing import Pipe
from pathlib import Path

from hcbench.core.parallel import n_threads
from hcbench.io.atomic import atomic_path


def can_fork() -> bool:
    """Apple's libraries do not survive a fork, and on one core it gains nothing."""
    return sys.platform == "linux" and n_threads() > 1


@contextmanager
def written_beside(write: Callable[[Path], None], folder: Path, fork: bool) -> Iterator[None]:
    """By the end of the block, ``write`` has put its files into ``folder``.

    With ``fork``, a copy of this process makes them meanwhile and sends them over. It never touches the
    folder, as it may outlive this process. If it fails or warns, the work is done again here, so that
    errors and warnings take their usual way.
    """
    source, sink = Pipe(duplex=False)
    files: dict[str, bytes] | None = None
    child = _fork() if fork else None
    if child == 0:
        try:
            source.close()
            sink.send(_files_of(write))
        finally:
            os._exit(0)
    sink.close()
    try:
        yield
        with suppress(EOFError, OSError):
            files = source.recv()
    except BaseException:
        if child:
            with suppress(OSError):
                os.kill(child, signal.SIGINT)
        raise
    finally:
        source.close()
        if child:
            with suppress(OSError):
                os.waitpid(child, 0)
    if files is None:
        write(folder)
    for name, content in (files or {}).items():
        with atomic_path(folder / name) as temporary:
            temporary.write_bytes(content)


def _fork() -> int | None:
    try:
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # our threads are idle
            return os.fork()
    except OSError:
        return None


def _files_of(write: Callable[[Path], None]) -> dict[str, bytes] | None:
    """In the child. It must not keep the parent's signal handlers, which clear the parent's folder."""
    ending = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)

    def unwind(*_: object) -> None:
        for number in ending:  # a second signal would break off the tidying
            signal.signal(number, signal.SIG_IGN)
        raise KeyboardInterrupt

    for number in ending:
        if callable(signal.getsignal(number)):
            signal.signal(number, unwind)
    with tempfile.TemporaryDirectory() as place, warnings.catch_warnings(record=True) as caught:
        tempfile.tempdir = place  # openpyxl leaves its own tidying to an exit that does not come
        write(Path(place))
        if any(issubclass(warning.category, UserWarning | RuntimeWarning) for warning in caught):
            return None
        return {path.name: path.read_bytes() for path in Path(place).iterdir()}
