"""Yeast data. Each loader takes its files in the catalogue's order."""

from __future__ import annotations

from pathlib import Path

import numpy as np
import pandas as pd

from hcbench.core.checks import check_int
from hcbench.core.genesets import GeneSets
from hcbench.datasets import prepare
from hcbench.datasets.dataset import Dataset
from hcbench.datasets.frames import from_frame, read_rda
from hcbench.io.genesets import read_gaf


def gasch(matrix: Path, annotations: Path, ontology: Path) -> Dataset:
    """2,993 genes under 173 stress conditions."""
    frame = pd.read_csv(matrix, sep="\t", index_col=0).replace(0, np.nan)
    return from_frame("gasch", frame, gene_sets=read_gaf(annotations, ontology).align(frame.index))


def gasch_full(expression_set: Path, annotations: Path, ontology: Path) -> Dataset:
    """All 6,152 genes under the 173 stress conditions."""
    frame = read_rda(expression_set).assayData["exprs"].to_pandas()
    return from_frame("gasch_full", frame, gene_sets=read_gaf(annotations, ontology).align(frame.index))


def eisen(cdt: Path, mips: Path, cyc2008: Path) -> Dataset:
    """2,466 genes on 79 arrays, with two catalogues of protein complexes."""
    table = pd.read_csv(cdt, sep="\t", dtype=str)
    # GENE12X and ARRY3X hold the positions that rows and columns had before clustering.
    rows = 1 + np.argsort([int(gid[4:-1]) for gid in table["GID"].iloc[1:]])
    columns = 4 + np.argsort([int(aid[4:-1]) for aid in table.iloc[0, 4:]])
    frame = table.iloc[rows, columns].astype(float).set_axis(table["ORF"].iloc[rows])

    lines = mips.read_text("ascii").upper().splitlines()
    unnamed = {f"MIPS complex {i + 1}": line.split() for i, line in enumerate(lines)}
    named: dict[str, list[str]] = {}
    for line in cyc2008.read_text("latin-1").splitlines()[1:]:
        orf, _, name, *_ = line.split("\t")
        named.setdefault(name.strip('" '), []).append(orf.strip())
    return from_frame(
        "eisen",
        frame,
        gene_sets=GeneSets.from_dict(unnamed).align(frame.index),
        extra={
            "cyc2008": GeneSets.from_dict(named).align(frame.index),
            "descriptions": [" ".join(name.split()) for name in table["NAME"].iloc[rows]],
        },
    )


def cho(matrix: Path, *, n_genes: int | None) -> Dataset:
    """The probe sets that change most over two cell cycles, at 16 times."""
    frame = pd.read_csv(matrix, sep=r"\s+", index_col=0)
    frame.columns = [f"{minutes} min" for minutes in range(0, 170, 10)]
    frame = frame.drop(columns="90 min")
    low, high = frame.min(axis=1).clip(lower=20).to_numpy(), frame.max(axis=1).to_numpy()
    kept = np.flatnonzero((high >= 2 * low) & (high - low >= 35))
    if n_genes is not None:
        by_fold = kept[np.argsort(-(high / low)[kept], kind="stable")]
        kept = np.sort(by_fold[: check_int("n_genes", n_genes, 1, len(kept))])
    cycles = [frame.iloc[kept, :9], frame.iloc[kept, 9:]]
    standardised = np.hstack([prepare.scale(prepare.centre(cycle)) for cycle in cycles])
    return from_frame("cho", pd.DataFrame(standardised, frame.index[kept], frame.columns), n_clusters=30)


def galactose(matrix: Path, classes: Path, annotations: Path, ontology: Path) -> Dataset:
    """205 genes of four functional classes, in 20 experiments."""
    arrays = read_rda(matrix)
    replicates = arrays.to_numpy(np.float64).reshape(len(arrays), -1, 4)
    experiments = [name.removesuffix("1") for name in arrays.columns[::4]]
    names = ["protein synthesis", "energy pathways", "nucleic acid metabolism", "transport"]
    return from_frame(
        "galactose",
        pd.DataFrame(replicates.mean(axis=2), arrays.index, experiments),
        labels=read_rda(classes)["class"].to_numpy(np.int64) - 1,
        n_clusters=len(names),
        gene_sets=read_gaf(annotations, ontology).align(arrays.index),
        extra={"classes": names, "replicates": replicates},
    )
