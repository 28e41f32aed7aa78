"""Time the default study from an empty cache, and the plan of a study of 10,000 runs. Needs a quiet machine.

Overhead is Snakemake's own processor time plus every job's imports, as `python -X importtime` counts them.
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil
import yaml

COMMAND = [sys.executable, "-m", "hcbench", "run", "--cores", "2"]
LARGE = {
    "seeds": list(range(20)),
    "datasets": {"gaussians": {"grid": {"ratio": [step / 10 for step in range(1, 21)]}}},
    "variants": {
        "tsplit": {"grid": {"n_clusters": list(range(2, 22))}},
        "kary": {"grid": {"k": [2, 3, 4, 5, 6]}},
    },
}


def default_study(folder: Path, cache: Path) -> None:
    environment = {**os.environ, "HCBENCH_CACHE": str(cache), "PYTHONPROFILEIMPORTTIME": "1"}
    environment.pop("NUMBA_CACHE_DIR", None)
    start = time.perf_counter()
    with (folder / "console.log").open("w") as console:
        snakemake = psutil.Popen(COMMAND, cwd=folder, env=environment, stdout=console, stderr=console)
        os.waitid(
            os.P_PID, snakemake.pid, os.WEXITED | os.WNOWAIT
        )  # its times can be read until it is reaped
        seconds, times = time.perf_counter() - start, snakemake.cpu_times()
        if snakemake.wait():
            sys.exit((folder / "console.log").read_text()[-3000:])
    logs = "".join(
        path.read_text() for path in [folder / "console.log", *folder.glob("results/logs/**/*.log")]
    )
    imports = sum(map(int, re.findall(r"import time:\s+(\d+) \|", logs))) / 1e6
    scheduling = times.user + times.system
    total = scheduling + times.children_user + times.children_system
    print(f"Default study, empty cache: {seconds:.0f} s on two cores, {total:.0f} s of processor time.")
    print(
        f"Snakemake {scheduling:.1f} s, imports {imports:.1f} s: {(scheduling + imports) / total:.1%} of it."
    )
    left_out = sorted(set(re.findall(r"(\S+) is left out", logs)))
    print(f"Data sets left out: {', '.join(left_out) or 'none'}.")


def large_plan(folder: Path) -> None:
    (folder / "large.yaml").write_text(yaml.safe_dump(LARGE | {"results": "large"}))
    start = time.perf_counter()
    subprocess.run(
        [*COMMAND, "--dry-run", "--configfile", "large.yaml"], cwd=folder, check=True, capture_output=True
    )
    print(f"Plan of 10,000 runs: {time.perf_counter() - start:.1f} s.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--keep", type=Path, help="work in this empty folder, and keep it")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = (args.keep or Path(scratch)).resolve()
        folder.mkdir(exist_ok=True)
        default_study(folder, folder / "cache")
        large_plan(folder)


if __name__ == "__main__":
    main()
