"""Today's tools behind the interface of our methods. Each loads, with its library, on first use."""

from typing import TYPE_CHECKING, Any

from hcbench.methods.table import METHODS

if TYPE_CHECKING:  # source digests follow these too
    from hcbench.methods.baselines.bisecting import bisecting_kmeans as bisecting_kmeans
    from hcbench.methods.baselines.k_means import kmeans as kmeans
    from hcbench.methods.baselines.kohonen import som as som
    from hcbench.methods.baselines.scipy_tree import scipy_linkage as scipy_linkage

__all__ = [name for name, method in METHODS.items() if method.module.startswith(f"{__name__}.")]


def __getattr__(name: str) -> Any:
    if name in __all__:
        return METHODS[name].load()
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
