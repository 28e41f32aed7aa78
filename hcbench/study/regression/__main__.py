"""Measure this code on the smoke study and the speed probes, then judge it or make it the baseline."""

import argparse
import sys
from pathlib import Path

from hcbench.study.regression.comparing import compare, renew_baseline
from hcbench.study.regression.history import append_history
from hcbench.study.regression.measuring import run_smoke_study, table_path, time_probes

_ACTIONS = {
    "check": "judge quality and speed",
    "quality": "the quality gate alone, for CI",
    "speed": "the speed gate alone, for a quiet machine",
    "renew": "replace the baseline",
    "time": "only write the probes' timings into --results, for hcbench compare",
}


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m hcbench.study.regression", description=__doc__)
    parser.add_argument("action", choices=_ACTIONS, help="; ".join(f"{k}: {v}" for k, v in _ACTIONS.items()))
    parser.add_argument(
        "--baseline", default="results/baseline", help="a folder or a git revision (%(default)s)"
    )
    parser.add_argument(
        "--results", type=Path, default="results/regression", help="where to work (%(default)s)"
    )
    args = parser.parse_args(arguments)
    quality, speed = args.action not in ("speed", "time"), args.action != "quality"
    try:
        # Whatever is not measured now would be that of earlier code.
        for name in ("runs", "scores", "timings") if args.action != "time" else ():
            table_path(args.results, name).unlink(missing_ok=True)
        if quality:
            print("Running the smoke study.", file=sys.stderr)
            run_smoke_study(args.results)
        if speed:
            print("Timing the probes.", file=sys.stderr)
            time_probes(args.results)
        if args.action == "renew":
            renew_baseline(args.results, Path(args.baseline))
            print(f"Renewed {args.baseline}.")
        if args.action in ("renew", "time"):
            return 0
        verdict = compare(args.baseline, args.results, quality=quality, speed=speed)
        print(verdict)
        append_history(args.results / "history.parquet", args.results, verdict, quality=quality, speed=speed)
    except (OSError, ValueError) as error:
        print(f"hcbench: {error}", file=sys.stderr)
        return 2
    return verdict.exit_code


if __name__ == "__main__":
    sys.exit(main())
