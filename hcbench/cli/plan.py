"""``hcbench plan``: what a study would do."""

import argparse
import os
import sys
from pathlib import Path

from hcbench.cli.run import shipped


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--configfile", metavar="FILE", help="keys that replace those of the default study")


def run(args: argparse.Namespace) -> int:
    from hcbench.study.flow.estimate import estimate
    from hcbench.study.planning.reading import read_yaml
    from hcbench.study.planning.validation import checked_study

    try:
        given = read_yaml(Path(shipped(args.configfile))) if args.configfile else {}
        study = checked_study(given, os.cpu_count())
    except (OSError, ValueError) as error:
        print(f"hcbench: {error}", file=sys.stderr)
        return 2
    print(
        f"{len(study.variants):,} variants on {len(study.data):,} data sets, in "
        f"{len(study.batches):,} batches."
    )
    print(estimate(study))
    if study.config["papers"]:
        print(f"Not counted: the experiments of {', '.join(study.config['papers'])}.")
    return 0
