"""Random sequences of changes, moves, restores and kills; each must end in the tables of a fresh folder.

python benchmarks/freshness.py [FIRST_SEED [COUNT]]
"""

import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from tests.workflow.changes import sequences


def main(first: int = 100, count: int = 100) -> None:
    with tempfile.TemporaryDirectory() as folder:
        for number, done in enumerate(sequences(Path(folder), range(first, first + count)), 1):
            print(f"{number}: {', '.join(done)}", flush=True)
    print(f"All {count} sequences gave the tables of a run from nothing.")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
