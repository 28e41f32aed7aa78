"""scikit-learn's Gaussian mixture."""

from dataclasses import replace

from sklearn.mixture import GaussianMixture

from hcbench.core.checks import check_choice, check_int
from hcbench.core.clustering import Clustering
from hcbench.core.types import MatrixLike
from hcbench.methods.baselines.common import as_partition, points_under

_ROWS_PER_COLUMN = 10  # in a cluster of average size, for it to have a covariance matrix of its own
_MOST_TIED_COLUMNS = 50


def gaussian_mixture(
    X: MatrixLike,
    n_clusters: int,
    *,
    covariance: str = "auto",
    n_init: int = 5,
    metric: str = "euclidean",
    seed: int = 0,
) -> Clustering:
    """The likeliest of ``n_init`` mixtures, each started by K-means.

    "auto" takes the richest ``covariance`` that the shape of the data supports: "full" for each cluster,
    one matrix "tied" between them, or "spherical". ``info["covariance"]`` says which.
    """
    check_choice("covariance", covariance, ("auto", "full", "tied", "diag", "spherical"))
    points = points_under(X, metric, n_clusters)
    n, d = points.shape
    if covariance == "auto" and n >= _ROWS_PER_COLUMN * d * n_clusters:
        covariance = "full"
    elif covariance == "auto":
        covariance = "tied" if d <= _MOST_TIED_COLUMNS else "spherical"
    model = GaussianMixture(
        n_clusters, covariance_type=covariance, n_init=check_int("n_init", n_init, 1), random_state=seed
    )
    return replace(as_partition(model.fit_predict(points), X), info={"covariance": covariance})
