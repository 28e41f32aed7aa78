"""Stopping on Ctrl-C.

Python handles a signal only in its main thread, and only between kernels. So a kernel that may run
for long takes a flag as its last argument, looks at it with `stopped`, and is called by `stoppable`.

A waiting signal also breaks numba's conversions. A kernel that Python calls must therefore not take a
random generator, nor return a tuple of arrays or an array that it was given.
"""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeAlias, TypeVar

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic, overload
from numpy.typing import NDArray

from hcbench.core.errands import pool, wait_for

R = TypeVar("R")
#: One byte, which is set when the work should end.
Flag: TypeAlias = NDArray[np.uint8]

_BRIEF = 2e7  # steps that end too soon to be worth a thread
_local = threading.local()


class Stopped(BaseException):
    """Unwinds a task whose result is not wanted any more."""


def new_flag() -> Flag:
    return np.zeros(1, np.uint8)


def stopped(flag: Flag) -> bool:
    """Whether to give up. In a kernel, this read is never moved out of a loop."""
    return bool(flag[0])


@intrinsic
def _read_byte(_: Any, address: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load_atomic(builder.inttoptr(arguments[0], ir.IntType(8).as_pointer()), "monotonic", 1)

    return numba.uint8(address), emit


@overload(stopped)
def _stopped(flag: Flag) -> Any:
    def read(flag: Flag) -> Any:
        return _read_byte(flag.ctypes.data) != 0  # type: ignore[call-arg]

    return read


def task_flag() -> Flag | None:
    """The flag of the task that this thread is running, if it is running one."""
    return getattr(_local, "flag", None)


@contextmanager
def as_task(flag: Flag) -> Iterator[None]:
    """Run as one of the tasks that share ``flag``: if one fails, all end."""
    try:
        _local.flag = flag
        yield
    except Stopped:
        pass
    except BaseException:
        flag[0] = 1
        raise
    finally:
        _local.flag = None


def checkpoint() -> None:
    """End this task if another has failed, or was interrupted."""
    if (flag := task_flag()) is not None and flag[0]:
        raise Stopped


def stoppable(function: Callable[..., R], *arguments: Any, steps: float) -> R:
    """Call a kernel with a flag after its arguments. ``steps`` is a rough bound on its work."""
    flag = task_flag()
    flag = new_flag() if flag is None else flag
    arguments = (*arguments, flag)
    if steps < _BRIEF or threading.current_thread() is not threading.main_thread():
        result = function(*arguments)
    else:
        if getattr(function, "signatures", None) == []:  # here, compiling can be interrupted too
            function.compile(tuple(map(numba.typeof, arguments)))  # type: ignore[attr-defined]
        errands = []
        try:
            errands.append(pool("stoppable").submit(lambda: function(*arguments)))
            wait_for(errands)
        except BaseException:
            flag[0] = 1
            wait_for(errands)
            raise
        result = errands[0].result()
    checkpoint()
    return result
