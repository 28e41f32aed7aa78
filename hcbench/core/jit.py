"""The decorators that compile kernels."""

import os
import tempfile
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, wraps
from pathlib import Path
from typing import Any, TypeVar, cast, overload

import numba
from numba.core import caching

from hcbench.core.digest import source_digest
from hcbench.core.resources import cache_dir

F = TypeVar("F", bound=Callable[..., Any])

# Enough to vectorise a sum. Full fastmath would also assume that NaN and infinity never occur.
_REASSOCIATE = {"reassoc", "contract", "nsz"}
_CONFIG_LOCK = threading.Lock()
_LOCK_TRIES = 250
# Python walks so many entries in a tenth of a second, and the smallest kernel takes longer to compile.
_PLAIN_ENTRIES = 50_000
_walked: Counter[object] | None = None


class _AnyCheckout(getattr(caching, "UserProvidedCacheLocator", object)):  # type: ignore[misc]
    """The folder's name already stands for the source, so copies of it share their compiled kernels.

    That spares the regression gate compiling another revision's unchanged code. numba 0.61 ignores this.
    """

    @classmethod
    def get_suitable_cache_subpath(cls, source: str) -> str:
        return "compiled"


@overload
def kernel(function: F, /) -> F: ...
@overload
def kernel(*, inline: bool = False, reassociate: bool = False) -> Callable[[F], F]: ...
def kernel(function: Any = None, /, *, inline: bool = False, reassociate: bool = False) -> Any:
    """Compile on first call, release the GIL, and cache under a digest of the module and its imports."""

    def decorate(target: Any) -> Any:
        folder = _cache_folder(target.__module__)
        # numba has only global settings, but reads them at this moment; other libraries keep theirs.
        config: Any = numba.config
        with _CONFIG_LOCK:
            previous = config.CACHE_DIR, getattr(config, "CACHE_LOCATOR_CLASSES", "")
            config.CACHE_DIR, config.CACHE_LOCATOR_CLASSES = str(folder), f"{__name__}._AnyCheckout"
            try:
                compiled = numba.njit(  # type: ignore[call-overload]
                    cache=folder is not None,
                    nogil=True,
                    no_cfunc_wrapper=True,  # no C code calls a kernel
                    error_model="numpy",
                    fastmath=_REASSOCIATE if reassociate else False,
                    inline="always" if inline else "never",
                )(target)
            finally:
                config.CACHE_DIR, config.CACHE_LOCATOR_CLASSES = previous
        if folder is not None:
            _lock_saves(compiled, folder)
        return compiled

    return decorate if function is None else decorate(function)


def walk(function: F) -> F:
    """A kernel that passes once over its arrays, and which `sparing_compilation` may leave to Python.

    Only Python can call it. It must give the same bits either way, so beware of narrow integers.
    """
    compiled = kernel(function)

    @wraps(function)
    def call(*arguments: Any) -> Any:
        if (walked := _walked) is not None:
            walked[function] += max(getattr(argument, "size", 0) for argument in arguments)
            if walked[function] <= _PLAIN_ENTRIES:
                return function(*arguments)
        return compiled(*arguments)

    return cast(F, call)


@contextmanager
def sparing_compilation() -> Iterator[None]:
    """For a process with one job to do: compile no `walk` until it has had enough work to repay that."""
    global _walked
    previous, _walked = _walked, Counter()
    try:
        yield
    finally:
        _walked = previous


def _lock_saves(compiled: Any, folder: Path) -> None:
    """Two processes that save different signatures at once would both take the same file name.

    numba has no public hook for saving. If this one goes, kernels are still cached, without the lock.
    """
    store: Any = getattr(compiled, "_cache", None)
    if (save := getattr(store, "save_overload", None)) is None:
        return

    def save_alone(*arguments: Any) -> None:
        # A cache that cannot be written (a full disk) only costs time.
        with suppress(OSError), _locked(folder / "saving"):
            save(*arguments)

    store.save_overload = save_alone


@contextmanager
def _locked(lock: Path) -> Iterator[None]:
    """Making a folder is atomic on any disk, while network disks often lack ``flock``."""
    for _ in range(_LOCK_TRIES):  # after that, its holder must have been killed
        with suppress(FileExistsError):
            lock.mkdir()
            break
        time.sleep(0.02)
    try:
        yield
    finally:
        lock.rmdir()


@cache
def _cache_folder(module: str) -> Path | None:
    """A writable folder for this version of the module's kernels, or None to do without a cache."""
    root = Path(os.environ.get("NUMBA_CACHE_DIR") or cache_dir() / "kernels")
    if root.parts[:1] == ("~",):
        return None
    folder = root / f"{module}-{source_digest(module)}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return folder
