"""Kill the smoke study at random moments, resume it, and compare its scores with an undisturbed run's.

Every process of the run gets SIGKILL at once. Exits with 1 unless the scores are identical.
"""

import argparse
import os
import random
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pandas as pd

COMMAND = [sys.executable, "-m", "hcbench", "run", "--configfile", "config/smoke.yaml"]
QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}


def scores(folder: Path) -> pd.DataFrame:
    subprocess.run(COMMAND, cwd=folder, check=True, **QUIET)
    return pd.read_parquet(folder / "results" / "tables" / "scores.parquet")


def killed_after(seconds: float, folder: Path) -> bool:
    """False if the run finished first."""
    process = subprocess.Popen(COMMAND, cwd=folder, start_new_session=True, **QUIET)
    try:
        if process.wait(seconds):
            sys.exit(f"the run in {folder} failed after an earlier kill")
        return False
    except subprocess.TimeoutExpired:
        os.killpg(process.pid, signal.SIGKILL)
        process.wait()
        return True


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=20)
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    rng, kills, same = random.Random(args.seed), 0, []
    with tempfile.TemporaryDirectory() as root:
        start = time.perf_counter()
        expected = scores(Path(tempfile.mkdtemp(dir=root)))
        whole = time.perf_counter() - start
        # If a study gets through before all kills are spent, the rest go to a new one.
        while kills < args.kills:
            folder = Path(tempfile.mkdtemp(dir=root))
            while kills < args.kills and killed_after(rng.uniform(0.03, 0.45) * whole, folder):
                kills += 1
                print(f"kill {kills}: {len(list(folder.glob('results/clusterings/*/*/*.json')))} runs stored")
            same.append(scores(folder).equals(expected))
    print(f"{kills} kills in {len(same)} studies; {sum(same)} ended with the same {len(expected):,} scores.")
    return 0 if all(same) else 1


if __name__ == "__main__":
    sys.exit(main())
