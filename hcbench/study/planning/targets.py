"""Functions and estimator classes that a config names by their import path."""

import importlib
import importlib.util
import inspect
import random
import sys
from contextlib import suppress
from functools import cache, reduce
from pathlib import Path
from typing import Any

from hcbench.core.resources import cache_dir
from hcbench.study.planning.code import code_digest, users_files
from hcbench.study.store.records import fingerprint, read_if_whole, write_json

SEED_NAMES = ("seed", "random_state")


def split(target: str) -> tuple[str, str]:
    """The module and the name in ``package.module:name`` or ``package.module.name``."""
    module, _, name = target.rpartition(":" if ":" in target else ".")
    return module, name


@cache
def resolve(target: str) -> Any:
    module, name = split(target)
    if module.partition(".")[0] != "hcbench":
        # Python trusts its byte code while a file keeps its size and the second of its last change.
        for source in users_files(module):
            with suppress(OSError):
                Path(importlib.util.cache_from_source(str(source))).unlink()
    return reduce(getattr, name.split("."), importlib.import_module(module))


def allow_local_modules() -> None:
    """Let an import path name a file in the working folder, as it does in the jobs."""
    if str(Path.cwd()) not in sys.path:
        sys.path.insert(0, str(Path.cwd()))


@cache
def parameter_names(target: str) -> list[str]:
    """The keyword parameters of a target, with "**" if it takes any.

    They are kept on disk, so that checking a config imports no method that has not changed.
    """
    path = str(cache_dir() / "signatures" / f"{fingerprint(target, code_digest(split(target)[0]))}.json")
    with suppress(OSError):
        if (known := read_if_whole(path)) is not None:
            return known
    function = resolve(target)
    if not callable(function):
        raise TypeError(f"{target} is not a function or a class")
    names = ["**" if each.kind is each.VAR_KEYWORD else name for name, each in signature(function).items()]
    with suppress(OSError):
        write_json(path, names)
    return names


def signature(function: Any) -> dict[str, inspect.Parameter]:
    try:
        return dict(inspect.signature(function).parameters)
    except ValueError:  # compiled functions may have no signature
        return {"kwargs": inspect.Parameter("kwargs", inspect.Parameter.VAR_KEYWORD)}


def seed_arguments(target: str, seed: int) -> dict[str, int]:
    """The seed, under each name by which the target takes one."""
    return {name: seed for name in SEED_NAMES if name in parameter_names(target)}


def seed_globally(seed: int) -> None:
    """For users' code that draws from the global state."""
    import numpy as np

    random.seed(seed)
    np.random.seed(seed)  # noqa: NPY002
