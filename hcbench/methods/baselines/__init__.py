"""Today's tools behind the interface of our methods. Each loads, with its library, on first use."""

from typing import TYPE_CHECKING, Any

from hcbench.methods.table import METHODS

if TYPE_CHECKING:  # source digests follow these too
    from hcbench.methods.baselines.bisecting import bisecting_kmeans as bisecting_kmeans
    from hcbench.methods.baselines.chance import random as random
    from hcbench.methods.baselines.communities import leiden as leiden
    from hcbench.methods.baselines.density import hdbscan as hdbscan
    from hcbench.methods.baselines.genie_tree import genie as genie
    from hcbench.methods.baselines.independent import ica as ica
    from hcbench.methods.baselines.k_means import kmeans as kmeans
    from hcbench.methods.baselines.kohonen import som as som
    from hcbench.methods.baselines.mixture import gaussian_mixture as gaussian_mixture
    from hcbench.methods.baselines.paris_tree import paris as paris
    from hcbench.methods.baselines.r_modules import dynamic_tree_cut as dynamic_tree_cut
    from hcbench.methods.baselines.r_modules import wgcna as wgcna
    from hcbench.methods.baselines.scipy_tree import scipy_linkage as scipy_linkage
    from hcbench.methods.baselines.spectral_cut import spectral as spectral

__all__ = [name for name, method in METHODS.items() if method.module.startswith(f"{__name__}.")]


def __getattr__(name: str) -> Any:
    if name in __all__:
        return METHODS[name].load()
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
