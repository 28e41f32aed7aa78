"""Time `read_matrix` beside pandas' `read_csv` on TSV files, each reading in a fresh process."""

import argparse
import multiprocessing
import resource
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hcbench.io import read_matrix

SHAPES = ((12_000, 1000), (60_000, 1000), (60_000, 12))
TARGET = 1.5  # times pandas' processor time, for the first shape


def write(path: Path, n_rows: int, n_columns: int) -> None:
    """Values with four decimals, 1% of them missing. Rows repeat, which is quick and helps no reader."""
    random = np.random.default_rng(0)
    values = random.normal(8, 2, (500, n_columns)).round(4).astype(str)
    lines = ["\t".join(row) for row in np.where(random.random(values.shape) < 0.01, "", values)]
    with path.open("w") as out:
        out.write("\t".join(["gene", *(f"s{j}" for j in range(n_columns))]) + "\n")
        out.writelines(f"g{i}\t{lines[i % len(lines)]}\n" for i in range(n_rows))


def read(path: Path, is_ours: bool) -> tuple[float, float]:
    """Processor seconds, and the peak memory of the process in MB."""
    start = time.process_time()
    read_matrix(path) if is_ours else pd.read_csv(path, sep="\t", index_col=0)
    return time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000


def in_fresh_process(function: Callable[..., Any], *args: Any) -> Any:
    """A child's peak memory starts from its parent's, so the files are written in a child too."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *args).result()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3, help="the least time of so many counts")
    parser.add_argument("--quick", action="store_true", help="leave out the largest file")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        for shape in SHAPES[:: 1 + args.quick]:
            in_fresh_process(write, file := Path(folder) / "matrix.tsv", *shape)
            runs = [
                [in_fresh_process(read, file, is_ours) for is_ours in (True, False)]
                for _ in range(args.repeats)
            ]
            (ours, peak), (theirs, their_peak) = np.min(runs, axis=0)
            print(
                f"{shape[0]:,} x {shape[1]:,}, {file.stat().st_size / 1e6:.0f} MB: "
                f"{ours:.2f} s and {peak:.0f} MB; "
                f"pandas {theirs:.2f} s and {their_peak:.0f} MB; ratio {ours / theirs:.2f}"
                + f" (target: at most {TARGET})"
                * (shape == SHAPES[0])
            )


if __name__ == "__main__":
    main()
