"""What the loaders of real data share."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hcbench.core.types import Ints
from hcbench.datasets.dataset import Dataset


def from_frame(name: str, frame: pd.DataFrame, metric: str = "correlation", **known: Any) -> Dataset:
    """A data set with a DataFrame's values and names."""
    X = np.array(frame, dtype=np.float64, order="C")
    return Dataset(name, X, list(map(str, frame.index)), list(map(str, frame.columns)), metric, **known)


def number_classes(classes: Iterable[str | None]) -> tuple[Ints, list[str]]:
    """Labels from 0 (-1 for None), and the sorted class names that they stand for."""
    labels, names = pd.factorize(pd.Series(list(classes), dtype=object), sort=True)
    return labels.astype(np.int64), list(map(str, names))


def read_rda(path: Path) -> Any:
    """The first object in an R data file."""
    return next(iter(read_r_objects(path).values()))


def read_r_objects(path: Path) -> Any:
    """The objects of an R data file by name, or the one object of an RDS file."""
    import rdata

    kinds = rdata.parser.RObjectType
    code = (kinds.PROM, kinds.CLO, kinds.BCODE)

    class DataOnly(rdata.conversion.SimpleConverter):
        # An ExpressionSet may refer to R code, on which the stock converter stops.
        def _convert_next(self, data: Any) -> Any:
            is_code = isinstance(data, rdata.parser.RObject) and data.info.type in code
            return None if is_code else super()._convert_next(data)

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # one for each R class that it does not know
        return DataOnly().convert(rdata.parser.parse_file(path))
