"""Labelled cells and tissues. Each loader takes its files in the catalogue's order."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.io import loadmat

from hcbench.datasets.dataset import Dataset
from hcbench.datasets.frames import number_classes, read_r_objects, read_rda
from hcbench.datasets.recipes import from_cells

# Model-labelled, after the paper's description of its samples.
_POLLEN_TISSUES = {
    **dict.fromkeys(["HL60", "K562", "2339"], "blood"),
    **dict.fromkeys(["Kera", "BJ", "2338"], "skin and epithelium"),
    **dict.fromkeys(["GW16", "GW21", "GW21+3", "NPC"], "neural"),
    "iPS": "pluripotent",
}


def zhengmix8eq(objects: Path, *, recipe: str) -> Dataset:
    """500 blood cells of eight sorted populations, with the clusters that five tools found."""
    content = read_r_objects(objects)
    types = content["trueclass"]
    coarse = [kind if kind in ("b.cells", "cd14.monocytes", "cd56.nk") else "t.cells" for kind in types]
    tools = {str(tool): number_classes(found)[0] for tool, found in content["clusterRes"].items()}
    counts = content["Y"].to_pandas().T
    return _named("zhengmix8eq", counts, recipe, types, levels={"coarse": coarse}, published_labels=tools)


def pbmc_facs(objects: Path, *, recipe: str) -> Dataset:
    """3,774 blood cells of ten sorted populations, in five lineages."""
    content = read_rda(objects)
    counts, samples = content["counts"], content["samples"]
    genes, cells = counts.Dimnames
    matrix = sparse.csc_array((counts.x, counts.i, counts.p), shape=tuple(counts.Dim)).T
    levels = {"coarse": samples["subpop"]}
    return from_cells(
        "pbmc_facs", matrix, recipe, samples["celltype"], cells=cells, genes=genes, levels=levels
    )


def yan(objects: Path, *, recipe: str) -> Dataset:
    """90 cells of human embryos, at six stages."""
    content = read_r_objects(objects)
    rpkm, stages = content["yan"].T, content["ann"]["cell_type1"].astype(str)
    fine = np.where(rpkm.index.str.startswith("Oocyte"), "oocyte", stages)
    return _named("yan", rpkm, recipe, stages, levels={"fine": fine})


def goolam(objects: Path, *, recipe: str) -> Dataset:
    """124 cells of mouse embryos, at five stages."""
    content = read_rda(objects)
    return _named("goolam", content["data"].to_pandas().T, recipe, content["label"])


def pollen(experiment: Path, *, recipe: str) -> Dataset:
    """299 cells of eleven lines and tissues."""
    content = read_rda(experiment)
    counts = vars(content.assays)[".xData"].maps[0][".->data"].listData["count"]
    origins = content.colData.listData["sample_alias"]
    levels = {"coarse": [_POLLEN_TISSUES[origin] for origin in origins]}
    return from_cells("pollen", counts.to_numpy().T, recipe, origins, genes=content.NAMES, levels=levels)


def ginhoux(objects: Path, *, recipe: str) -> Dataset:
    """245 progenitors of dendritic cells, at three stages."""
    content = read_rda(objects)
    stages = content["sample_info"]["group_name"]
    return _named("ginhoux", content["expression"].to_pandas(), recipe, stages, is_logged=True)


def gtex(matrix: Path, *, recipe: str) -> Dataset:
    """20 bulk samples of each of 26 tissues."""
    samples = read_rda(matrix).to_pandas().T
    numbered = samples.set_axis([f"sample{i + 1}" for i in range(len(samples))])
    return _named("gtex", numbered, recipe, samples.index, is_logged=True)


def zeisel(matrix: Path, names: Path, *, recipe: str) -> Dataset:
    """3,005 cells of the mouse brain, in 7 classes and 47 subclasses."""
    classes, subclasses = (map(np.ndarray.item, level) for level in loadmat(names)["zeisel_names"].T)
    levels = {"fine": [None if name == "(none)" else name for name in subclasses]}
    return from_cells(
        "zeisel", loadmat(matrix)["zeisel_data"].T, recipe, classes, is_logged=True, levels=levels
    )


def cbmc(matrix: Path, names: Path, *, recipe: str) -> Dataset:
    """8,617 cord blood cells of twelve types, one of them spiked-in mouse cells."""
    types = [name.item() for name in loadmat(names)["citeseq_names"][:, 0]]
    known = [None if name == "Unknown" else name for name in types]
    return from_cells("cbmc", loadmat(matrix)["G"].T, recipe, known)


def pbmc68k_reduced(h5ad: Path, *, recipe: str) -> Dataset:
    """700 blood cells, each labelled by the most similar of ten sorted populations."""
    import h5py

    with h5py.File(h5ad) as file:  # its layout is older than any that `read_matrix` takes
        facts, genes = file["obs"][()], file["raw.var"]["index"].astype(str)
        parts = tuple(file[f"raw.X/{part}"][()] for part in ("data", "indices", "indptr"))
        types = file["uns/bulk_labels_categories"][()].astype(str)[facts["bulk_labels"]]
    matrix, cells = sparse.csr_array(parts, shape=(len(facts), len(genes))), facts["index"].astype(str)
    return from_cells("pbmc68k_reduced", matrix, recipe, types, cells=cells, genes=genes, is_logged=True)


def _named(name: str, frame: pd.DataFrame, recipe: str, classes: Iterable[str], **more: Any) -> Dataset:
    return from_cells(name, frame.to_numpy(), recipe, classes, cells=frame.index, genes=frame.columns, **more)
