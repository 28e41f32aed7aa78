import numpy as np
import pandas as pd
import pytest


@pytest.fixture
def saved(tmp_path):
    """``saved(content, name)`` writes text or bytes exactly as given, and returns the path."""

    def save(content, name="file.txt"):
        (path := tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


@pytest.fixture
def counts():
    """Counts of 60 genes in six samples; a third of the genes rise, and a third fall."""
    rng = np.random.default_rng(0)
    change = np.ones((60, 6))
    change[:20, 3:], change[20:40, 3:] = 3, 1 / 3
    values = rng.poisson(rng.lognormal(6, 1.5, (60, 1)) * change * rng.lognormal(0, 0.15, (60, 6)))
    genes = pd.Index([f"ENSG{9000 + i:011}" for i in range(60)], name="gene_id")
    return pd.DataFrame(values, genes, [f"{group}_{k}" for group in ("ctl", "trt") for k in (1, 2, 3)])
