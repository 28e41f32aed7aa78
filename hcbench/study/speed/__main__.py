"""``python -m hcbench.study.speed OUT_DIR``: time each method beside its peers."""

import argparse
import sys
from pathlib import Path

from hcbench.study.report.speed import NO_AVX512, case_path, collect, tables_for_manual
from hcbench.study.runner.clock import timed
from hcbench.study.speed import speed_code, vectors
from hcbench.study.speed.cases import CASES
from hcbench.study.speed.measure import measure
from hcbench.study.store.provenance import provenance
from hcbench.study.store.tables import write_table


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m hcbench.study.speed", description=__doc__)
    parser.add_argument("out_dir", type=Path, help="the results folder")
    parser.add_argument("--quick", action="store_true", help="tiny sizes, to see that everything runs")
    parser.add_argument(
        "--only",
        nargs="+",
        choices=CASES,
        metavar="CASE",
        help=f"time these, keep the rest: {', '.join(CASES)}",
    )
    parser.add_argument("--collect", action="store_true", help="time nothing; join the stored cases again")
    parser.add_argument("--markdown", action="store_true", help="time nothing; print the stored tables")
    parser.add_argument(
        "--no-avx512",
        action="store_true",
        help=f"switch AVX-512 off for all contenders, and keep these times in the subfolder {NO_AVX512}",
    )
    args = parser.parse_args(arguments)

    variables = vectors.without_avx512() if args.no_avx512 else {}
    if variables:
        args.out_dir /= NO_AVX512
    elif args.no_avx512:
        _say("AVX-512 is not in use here, so these are the ordinary times.")

    for key in [] if args.collect or args.markdown else args.only or CASES:
        with vectors.inherited(variables):
            table, seconds = timed(measure, CASES[key], quick=args.quick, say=_say)
        write_table(table.assign(**provenance(), code_digest=speed_code()), case_path(args.out_dir, key))
        _say(f"{key}: done in {seconds:.0f} s")
    try:
        if args.markdown:
            print(tables_for_manual(args.out_dir))
            return 0
        verdicts = collect(args.out_dir)
    except (OSError, ValueError) as error:
        parser.exit(2, f"{error}\n")
    for row in verdicts[verdicts["case"].isin(args.only or list(CASES))].to_dict("records"):
        print("{verdict:12} {case}: {quantity}: {measured} (target {target}) {note}".format_map(row))
    return 0


def _say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


if __name__ == "__main__":
    sys.exit(main())
