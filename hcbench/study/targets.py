"""What a variant calls: a function or an estimator class, named by its import path."""

import importlib
import importlib.util
import inspect
import sys
from contextlib import suppress
from functools import cache, reduce
from pathlib import Path
from typing import Any

from hcbench.core.digest import is_installed, module_file, source_digest
from hcbench.core.resources import cache_dir
from hcbench.study.records import fingerprint, read_if_whole, write_json


def split(target: str) -> tuple[str, str]:
    """The module and the name in ``package.module:name`` or ``package.module.name``."""
    module, _, name = target.rpartition(":" if ":" in target else ".")
    return module, name


def resolve(target: str) -> Any:
    module, name = split(target)
    return reduce(getattr, name.split("."), importlib.import_module(module))


def allow_local_modules() -> None:
    """Let an import path name a file in the working folder, as it does in the jobs."""
    if str(Path.cwd()) not in sys.path:
        sys.path.insert(0, str(Path.cwd()))


@cache
def code_digest(target: str) -> str | None:
    """A digest of the code behind a target, or None if its package is not installed."""
    module = split(target)[0]
    top = module.partition(".")[0]
    spec = importlib.util.find_spec(top)
    if spec is None:
        return None
    source = module_file(module)
    if top == "hcbench" or (source and not is_installed(source)):
        return source_digest(module)
    # Reading all of an installed library would take seconds, and it changes only by being installed anew.
    stamp = Path(spec.origin).stat() if spec.origin and spec.has_location else None
    return fingerprint(stamp and [stamp.st_size, stamp.st_mtime_ns])


@cache
def parameter_names(target: str) -> list[str] | None:
    """The keyword parameters of a target, or None if it takes any.

    They are kept on disk, so that checking a config imports no method that has not changed.
    """
    path = str(cache_dir() / "signatures" / f"{fingerprint(target, code_digest(target))}.json")
    with suppress(OSError):
        if known := read_if_whole(path):
            return known["names"]
    function = resolve(target)
    if not callable(function):
        raise TypeError(f"{target} is not a function or a class")
    parameters = keyword_parameters(function)
    takes_any = any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters.values())
    names = None if takes_any else list(parameters)
    with suppress(OSError):
        write_json(path, {"names": names})
    return names


def keyword_parameters(function: Any) -> dict[str, inspect.Parameter]:
    """The parameters of an estimator class, or those of a function after its matrix."""
    try:
        parameters = list(inspect.signature(function).parameters.items())
    except ValueError:  # compiled functions may have no signature
        return {"kwargs": inspect.Parameter("kwargs", inspect.Parameter.VAR_KEYWORD)}
    return dict(parameters if inspect.isclass(function) else parameters[1:])
