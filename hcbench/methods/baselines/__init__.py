"""Today's tools behind the interface of our methods. Each loads, with its library, on first use."""

from typing import Any

from hcbench.methods.table import METHODS

__all__ = [name for name, method in METHODS.items() if method.module.startswith(f"{__name__}.")]


def __getattr__(name: str) -> Any:
    if name in __all__:
        return METHODS[name].load()
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
