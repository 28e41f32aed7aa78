"""``python -m hcbench.study.papers``: one paper, or one experiment of it, outside the workflow."""

import argparse
from pathlib import Path

from hcbench.datasets import load
from hcbench.study.papers import KEYS
from hcbench.study.papers.base import Context
from hcbench.study.papers.chapter import write_chapter
from hcbench.study.papers.experiments import load_paper, run_experiments
from hcbench.study.papers.verdicts import claims_view


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paper", choices=KEYS)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--quick", action="store_true", help="tiny sizes, to try the code")
    parser.add_argument("--only", nargs="+", default=(), metavar="EXPERIMENT")
    parser.add_argument("--judge", action="store_true", help="run nothing; judge and draw the stored tables")
    args = parser.parse_args()
    paper = load_paper(args.paper)
    if not args.judge:
        run_experiments(paper, Context(load, full=not args.quick), args.folder, args.only)
    claims = write_chapter(paper, args.folder, full=not args.quick)
    print(claims_view(claims).to_string(index=False))


if __name__ == "__main__":
    main()
