"""What genes share apart from their modules: replicates, batches, and broad trends such as growth."""

from typing import NamedTuple

import numpy as np

from hcbench.core.types import Floats, Ints
from hcbench.methods.modules.genes import Genes, unit

_RIDGE = 0.5  # of the mean variance


class Background(NamedTuple):
    """The axes of the columns' covariance, and its variances over their mean."""

    axes: Floats
    variances: Floats

    @classmethod
    def of(cls, points: Floats, labels: Ints) -> "Background":
        """From what is left of the rows once their modules' profiles are taken out.

        The covariance of the rows themselves would hold the large modules, and damping it erase them.
        """
        profiles = unit(_own_profiles(Genes(points, None, False), labels))
        left = points - np.einsum("ij,ij->i", points, profiles)[:, None] * profiles
        left = unit(left[np.einsum("ij,ij->i", left, left) > 1e-12])
        n, d = left.shape
        if n >= d:
            variances, axes = np.linalg.eigh(left.T @ left)
        else:
            variances, shares = np.linalg.eigh(left @ left.T)
            axes = unit(shares.T @ left).T
        kept = variances > 1e-9
        return cls(axes[:, kept], variances[kept] * d / max(n, 1))

    @property
    def freedom(self) -> float:
        """How many independent columns the damped background is worth."""
        left = self.variances / (self.variances + _RIDGE)
        return float(left.sum() ** 2 / (left @ left)) if len(left) else float(len(self.axes))

    def damp(self, rows: Floats) -> Floats:
        """Whiten by this covariance plus a ridge, which keeps weak axes from blowing up."""
        return rows + (rows @ self.axes * ((1 + self.variances / _RIDGE) ** -0.5 - 1)) @ self.axes.T

    def imitate(self, noise: Floats) -> Floats:
        """Give rows of independent values the covariance that the background has after damping."""
        if not len(self.variances):
            return noise
        return (noise @ self.axes * np.sqrt(self.variances / (self.variances + _RIDGE))) @ self.axes.T


def filled(genes: Genes, labels: Ints, rng: np.random.Generator) -> Floats:
    """Unit rows, with each gap drawn from the gene's fit to its module and the scatter about that.

    Without the scatter, genes with the same gaps would look like a module of their own.
    """
    if genes.present is None:
        return unit(genes.values)
    profiles, counts = _own_profiles(genes, labels), genes.counts[:, None]
    if genes.centred:
        profiles -= (profiles * genes.present).sum(axis=1, keepdims=True) / counts
    spread = np.sqrt((profiles**2 * genes.present).sum(axis=1, keepdims=True) / counts)
    r = genes.correlations(profiles, paired=True)[:, None]
    drawn = r * profiles / np.maximum(spread, 1e-6) + np.sqrt(1 - r**2) * rng.standard_normal(profiles.shape)
    values = np.where(genes.present, genes.values, drawn)
    return unit(values - values.mean(axis=1, keepdims=True) if genes.centred else values)


def _own_profiles(genes: Genes, labels: Ints) -> Floats:
    """The mean profile of each gene's module; zeros for a gene in none."""
    return np.vstack([genes.means(labels), np.zeros(genes.values.shape[1])])[labels]
