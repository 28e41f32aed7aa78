"""Generated genes with all that the scores can use, so that the gate needs no download to cover them."""

import numpy as np

from hcbench.core.genesets import GeneSets
from hcbench.datasets import Dataset


def planted_genes(seed: int, n_genes: int = 1200, n_modules: int = 24, gaps: float = 0.05) -> Dataset:
    """Modules in threes that share a trend, of unequal strength. A fifth of the genes are in none."""
    rng, n_samples = np.random.default_rng(seed), 24
    trends = rng.standard_normal((n_modules, n_samples))
    profiles = trends[np.arange(n_modules) // 3] + rng.standard_normal(trends.shape)
    labels = np.where(rng.random(n_genes) < 0.2, -1, rng.integers(n_modules, size=n_genes))
    strengths = rng.uniform(0.4, 1.4, n_modules)[labels] * (labels >= 0)
    X = strengths[:, None] * profiles[labels] + rng.standard_normal((n_genes, n_samples))
    X = X * rng.lognormal(0, 0.5, (n_genes, 1)) + rng.normal(5, 1, (n_genes, 1))
    X[rng.random(X.shape) < gaps] = np.nan
    genes = np.array([f"g{row}" for row in range(n_genes)])

    def sets(shares: list[float], strangers: float) -> GeneSets:
        """For each module and share, that share of its genes and a few others."""
        chosen = {
            f"{share} of {module}": genes[rng.random(n_genes) < np.where(labels == module, share, strangers)]
            for module in range(n_modules)
            for share in shares
        }
        return GeneSets.from_dict(chosen).align(genes.tolist())

    return Dataset(
        "planted genes",
        X,
        genes.tolist(),
        [f"s{column}" for column in range(n_samples)],
        "correlation",
        labels=labels,
        n_clusters=n_modules,
        gene_sets=sets([0.1, 0.4, 0.8], 0.005),
        modules=sets([0.9], 0.0),
        levels={"coarse": labels // 3, "fine": np.where(labels < 0, -1, 2 * labels + np.arange(n_genes) % 2)},
    )
