"""The process in which calls are made. It may hang or die; ``supervisor`` watches it."""

import ctypes
import os
import signal
import sys
import traceback
from multiprocessing.connection import Connection
from pathlib import Path

from hcbench.study.runner import clock

_PR_SET_PDEATHSIG = 1


def serve(connection: Connection) -> None:
    """Answer each function and its arguments with ``("done", value)`` or ``("failed", why)``."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)  # never outlive a killed job
    home, process = Path.cwd(), os.getpid()

    def tell(word: str) -> None:
        if os.getpid() == process:  # a method's forked children inherit this listener
            connection.send((word, None))

    clock.listeners.append(tell)
    sys.path[:] = connection.recv()
    while True:
        try:
            function, arguments = connection.recv()
        except EOFError:
            return
        try:
            connection.send(("done", function(*arguments)))
        except (Exception, SystemExit) as error:
            status = "memory" if isinstance(error, MemoryError) else "error"
            connection.send(("failed", (status, f"{type(error).__name__}: {error}", traceback.format_exc())))
        os.chdir(home)


if __name__ == "__main__":
    os.set_inheritable(int(sys.argv[1]), False)
    serve(Connection(int(sys.argv[1])))
