"""Human data. Each loader takes its files in the catalogue's order."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from hcbench.datasets import prepare
from hcbench.datasets.dataset import Dataset
from hcbench.datasets.frames import from_frame, number_classes, read_rda

GOLUB_TRAINING_PATIENTS = 38


def cancer(matrix: Path, *, name: str) -> Dataset:
    """One of de Souto's labelled sets of tumour samples."""
    with matrix.open(encoding="latin-1") as stream:
        classes = stream.readline().rstrip().split("\t")[1:]
        genes = pd.read_csv(stream, sep="\t", header=None, index_col=0)
    if genes.min(axis=None) >= 0:
        genes = prepare.log(genes.clip(lower=genes[genes > 0].min(axis=None)))
    samples = prepare.centre(genes).T.set_axis([f"sample{i + 1}" for i in range(len(classes))])
    labels, names = number_classes(classes)
    return from_frame(name, samples, labels=labels, n_clusters=len(names), extra={"classes": names})


def golub(matrix: Path) -> Dataset:
    """72 leukaemia samples of three classes, on 1,868 probes."""
    data = cancer(matrix, name="golub-1999-v2")
    diseases = np.array([name.partition("-")[0] for name in data.extra["classes"]])
    return replace(data, name="golub", levels={"coarse": number_classes(diseases[data.labels])[0]})


def golub_raw(expression_set: Path) -> Dataset:
    """72 leukaemia samples, ALL or AML, on all 7,129 probes."""
    merged = read_rda(expression_set)
    order = np.argsort(merged.phenoData.pData["Samples"].to_numpy(np.int64))
    patients = merged.phenoData.pData.iloc[order]
    numbers = patients["Samples"].to_numpy(np.int64)
    samples = merged.exprs.to_pandas().T.iloc[order].set_axis([f"patient{i}" for i in numbers])
    labels, names = number_classes(patients["ALL.AML"])
    lineage = [{"B-cell": "ALL-B", "T-cell": "ALL-T"}.get(cell, "AML") for cell in patients["T.B.cell"]]
    extra = {"classes": names, "train": numbers <= GOLUB_TRAINING_PATIENTS, "lineage": np.array(lineage)}
    levels = {"fine": number_classes(lineage)[0]}
    return from_frame("golub_raw", samples, labels=labels, n_clusters=len(names), extra=extra, levels=levels)


def iyer(matrix: Path, annotations: Path) -> Dataset:
    """517 clones at 12 times after serum stimulation."""
    table = pd.read_csv(matrix, sep="\t", index_col="Accnum", encoding="latin-1")
    # They came from a clustering, and so are no independent labels.
    published, names = number_classes(c if c != "N" else None for c in read_rda(annotations)["Iclust"])
    frame = prepare.log(table.loc[:, "E0HR":"E24HR"])
    return from_frame("iyer", frame, n_clusters=len(names), extra={"published_clusters": published})


def hsmm(matrix: Path) -> Dataset:
    """16,725 genes in 271 single myoblasts."""
    fpkm = read_rda(matrix).to_pandas()
    return from_frame("hsmm", prepare.log(fpkm[(fpkm >= 0.1).sum(axis=1) >= 10], pseudocount=1))
