"""Genes with known regulons. Each loader takes its files in the catalogue's order."""

from __future__ import annotations

import gzip
import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hcbench.core.genesets import GeneSets
from hcbench.datasets import prepare
from hcbench.datasets.dataset import Dataset
from hcbench.datasets.frames import from_frame, read_rda

MIN_TARGETS = 5


def ecoli_precise(tables: Path) -> Dataset:
    """3,923 genes in 278 samples. ``extra["published_modules"]`` holds the authors' iModulons."""
    content = json.loads(gzip.decompress(tables.read_bytes()))
    frame, links, weights = (pd.DataFrame(json.loads(content[key])) for key in ("X", "trn", "M"))
    members = {name: weights.index[weights[name].abs() > cut] for name, cut in content["thresholds"].items()}
    published = GeneSets.from_dict(members).align(frame.index)
    pairs = links[["regulator", "gene_id"]].to_numpy()
    return _dataset("ecoli_precise", frame, pairs, published_modules=published)


def bsubtilis(matrix: Path, network: Path) -> Dataset:
    """4,218 genes on 266 arrays."""
    links = pd.read_csv(network, sep="\t", index_col=0)
    targets, regulators = np.nonzero(links.to_numpy())
    pairs = zip(links.columns[regulators], links.index[targets], strict=True)
    return _dataset("bsubtilis", pd.read_csv(matrix, sep="\t", index_col=0), pairs)


def yeast_regulons(expression_set: Path, network: Path) -> Dataset:
    """6,152 genes under 173 stress conditions."""
    frame = prepare.impute(read_rda(expression_set).assayData["exprs"].to_pandas())
    return _dataset("yeast_regulons", frame, pd.read_csv(network, sep="\t", header=None).to_numpy())


def _dataset(name: str, frame: pd.DataFrame, links: Iterable[Any], **extra: Any) -> Dataset:
    """``links`` are pairs of a regulator and its target."""
    targets: dict[str, set[str]] = {}
    for regulator, gene in links:
        if gene in frame.index:
            targets.setdefault(regulator, set()).add(gene)
    regulators: dict[tuple[str, ...], list[str]] = {}
    for regulator, genes in sorted(targets.items()):
        if len(genes) >= MIN_TARGETS:
            regulators.setdefault(tuple(sorted(genes)), []).append(regulator)
    modules = GeneSets.from_dict({", ".join(names): genes for genes, names in regulators.items()})
    return from_frame(
        name,
        prepare.scale(prepare.centre(frame)),
        modules=modules.align(frame.index),
        n_clusters=len(modules),
        extra=extra,
    )
