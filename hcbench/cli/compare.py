"""``hcbench compare BASE NEW``: exit 0 if nothing got worse, 1 for a regression, 2 if it cannot judge."""

import argparse
import sys
from pathlib import Path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Exit code: 0 no regression, 1 regression, 2 cannot judge."
    parser.add_argument(
        "base", metavar="BASE", help="a results folder, or a git revision to run the smoke study of"
    )
    parser.add_argument("new", metavar="NEW", type=Path, help="a results folder")
    only = parser.add_mutually_exclusive_group()
    only.add_argument("--quality-only", action="store_true", help="judge scores and failures, not time")
    only.add_argument("--speed-only", action="store_true", help="judge time alone")
    parser.add_argument(
        "--history",
        type=Path,
        metavar="FILE",
        help="append to this Parquet table, and draw its trend beside it",
    )


def run(args: argparse.Namespace) -> int:
    from hcbench.study.regression.comparing import compare

    parts = {"quality": not args.speed_only, "speed": not args.quality_only}
    verdict = compare(args.base, args.new, **parts)
    print(verdict)
    if args.history is not None:
        from hcbench.study.regression.history import append_history

        try:
            append_history(args.history, args.new, verdict, **parts)
        except (OSError, ValueError) as error:
            print(f"hcbench: the history was not written: {error}", file=sys.stderr)
            return verdict.exit_code or 2
    return verdict.exit_code
