"""The names of the distances, apart from their kernels so that a config can be checked without numba."""

METRICS = (
    "euclidean",
    "cityblock",
    "correlation",
    "cosine",
    "abs_correlation",
    "abs_cosine",
    "squared_correlation",
    "spearman",
    "kendall",
    "precomputed",
)
#: What R and the heat map packages call two of them.
ALIASES = {"pearson": "correlation", "manhattan": "cityblock"}
