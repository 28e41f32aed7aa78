"""Time `read_matrix` on a TSV of 60,000 x 1,000 and on a tenth of it, each in a fresh process."""

import multiprocessing
import resource
import tempfile
import time
from pathlib import Path

import numpy as np

from hcbench.io import read_matrix

COLUMNS = 1000


def write(path: Path, n_rows: int) -> None:
    """Values with four decimals, 1% of them missing. Rows repeat, which is quick and helps no reader."""
    random = np.random.default_rng(0)
    values = random.normal(8, 2, (500, COLUMNS)).round(4).astype(str)
    lines = ["\t".join(row) for row in np.where(random.random(values.shape) < 0.01, "", values)]
    with path.open("w") as out:
        out.write("\t".join(["gene", *(f"s{j}" for j in range(COLUMNS))]) + "\n")
        out.writelines(f"g{i}\t{lines[i % len(lines)]}\n" for i in range(n_rows))


def read(path: Path) -> None:
    start = time.perf_counter()
    shape = read_matrix(path).shape
    seconds, peak = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
    print(f"{shape}: file {path.stat().st_size / 1e6:.0f} MB, {seconds:.2f} s, peak memory {peak:.0f} MB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        for n_rows in (6_000, 60_000):
            write(file := Path(folder) / "matrix.tsv", n_rows)
            process = multiprocessing.get_context("spawn").Process(target=read, args=(file,))
            process.start()
            process.join()
