"""The one decorator that compiles kernels."""

import os
import sys
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, overload

import numba

from hcbench.core.digest import source_digest
from hcbench.core.resources import cache_dir

if sys.platform != "win32":
    import fcntl

F = TypeVar("F", bound=Callable[..., Any])

# Enough to vectorise a sum. Full fastmath would also assume that NaN and infinity never occur.
_REASSOCIATE = {"reassoc", "contract", "nsz"}
_CONFIG_LOCK = threading.Lock()


@overload
def kernel(function: F, /) -> F: ...
@overload
def kernel(*, inline: bool = False, reassociate: bool = False) -> Callable[[F], F]: ...
def kernel(function: Any = None, /, *, inline: bool = False, reassociate: bool = False) -> Any:
    """Compile on first call, release the GIL, and cache under a digest of the module and its imports."""

    def decorate(target: Any) -> Any:
        compiled = numba.njit(
            nogil=True,
            error_model="numpy",
            fastmath=_REASSOCIATE if reassociate else False,
            inline="always" if inline else "never",
        )(target)
        folder = _cache_folder(target.__module__)
        if folder is not None and hasattr(compiled, "enable_caching"):
            _cache_in(compiled, folder)
        return compiled

    return decorate if function is None else decorate(function)


def _cache_in(compiled: Any, folder: Path) -> None:
    # numba has only a global setting, but reads it at this moment; other libraries keep theirs.
    config: Any = numba.config
    with _CONFIG_LOCK:
        previous, config.CACHE_DIR = config.CACHE_DIR, str(folder)
        try:
            compiled.enable_caching()
        finally:
            config.CACHE_DIR = previous
    save = compiled._cache.save_overload

    def save_alone(*arguments: Any) -> None:
        # Two processes that save different signatures at once would both take the same file name.
        # A cache that cannot be written (a full disk) only costs time.
        with suppress(OSError), (folder / "lock").open("w") as lock:
            if sys.platform != "win32":
                fcntl.flock(lock, fcntl.LOCK_EX)
            save(*arguments)

    compiled._cache.save_overload = save_alone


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
