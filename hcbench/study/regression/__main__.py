"""Judge the present code against a baseline, renew that, or follow changes from commit to commit."""

import argparse
import os
import sys
from pathlib import Path

from hcbench.study.planning.plan import Study
from hcbench.study.planning.reading import read_yaml
from hcbench.study.planning.targets import allow_local_modules
from hcbench.study.planning.validation import checked_study
from hcbench.study.regression import revisions
from hcbench.study.regression.gate import Gate, own_study
from hcbench.study.regression.history import append_history, extend_history
from hcbench.study.regression.measuring import present_code, time_probes
from hcbench.study.store.paths import DEFAULT_BASELINE, baseline_folder, history_file
from hcbench.study.store.records import read_json

_ACTIONS = {
    "check": "judge quality, speed and memory",
    "quality": "the quality gate alone",
    "speed": "speed and memory alone, for a quiet machine",
    "renew": "replace the baseline",
    "history": "add revisions, or ranges A..B, to the history",
    "bisect": "for git bisect run: judge the commit under test against a good revision",
    "time": "only write the probes' timings into --results, for hcbench compare",
}
_SKIP_THIS_COMMIT, _END_THE_BISECTION = 125, 128


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m hcbench.study.regression", description=__doc__)
    add = parser.add_argument
    add("action", choices=_ACTIONS, help="; ".join(f"{name}: {what}" for name, what in _ACTIONS.items()))
    add("revisions", nargs="*", help="for history and bisect")
    add("--baseline", help=f"a folder or a git revision ({DEFAULT_BASELINE})")
    add("--results", type=Path, default="results/regression", help="where to work (%(default)s)")
    add("--configfile", type=Path, action="append", default=[], help="gate this study of your own")
    add("--history", type=Path, metavar="FILE", help="for history (history.parquet in the baseline's folder)")
    add(
        "--only",
        action="append",
        default=[],
        metavar="NAME",
        help="judge this variant, metric or probe alone",
    )
    half = parser.add_mutually_exclusive_group()
    half.add_argument("--quality-only", action="store_true", help="for history and bisect")
    half.add_argument("--speed-only", action="store_true", help="for history and bisect")
    add("--started", help=argparse.SUPPRESS)  # the config that Snakemake resolved
    return parser


def _act(args: argparse.Namespace) -> int:
    allow_local_modules()
    config = read_json(args.started)["config"] if args.started else None
    if args.configfile:
        given = {key: value for file in args.configfile for key, value in read_yaml(file).items()}
        config = checked_study(given).config
    own = own_study(config) if config else None
    if config and not own:  # the gate study has a config of its own
        os.environ["HCBENCH_MIRRORS"] = os.pathsep.join(map(os.path.abspath, Study(config).sources.mirrors))
    baseline = baseline_folder(args.baseline or (config or {}).get("baseline", DEFAULT_BASELINE), bool(own))
    quality = args.action == "renew" or not (args.action == "speed" or args.speed_only)
    speed = not (args.action == "quality" or args.quality_only)
    gate = Gate(args.results, own, quality, speed, tuple(args.only))

    if args.action == "time":
        time_probes(args.results, present_code())
    elif args.action == "renew":
        gate.renew(Path(baseline))
        print(f"Renewed {baseline}.")
    elif args.action == "history":
        path = args.history or history_file(baseline)
        for commit, verdict in extend_history(path, gate, revisions.commits_in(args.revisions)):
            print(f"{commit}\n{verdict}\n", flush=True)
        print(f"The history is in {path}.")
    elif args.action == "bisect":
        (good,) = revisions.commits_in(args.revisions)
        print(verdict := gate.between(good, revisions.commit_of("BISECT_HEAD") or "HEAD"))
        return (0, 1, _SKIP_THIS_COMMIT)[verdict.exit_code]
    else:
        print(verdict := gate.check(baseline), flush=True)
        append_history(args.results / "history.parquet", args.results, verdict, quality=quality, speed=speed)
        return verdict.exit_code
    return 0


def main(arguments: list[str] | None = None) -> int:
    parser = _parser()
    args = parser.parse_intermixed_args(arguments)
    if args.action == "bisect" and (len(args.revisions) != 1 or ".." in args.revisions[0]):
        parser.exit(_END_THE_BISECTION, "hcbench: bisect takes one revision, which is known to be good\n")
    if bool(args.revisions) != (args.action in ("history", "bisect")):
        parser.error("history needs revisions, and only history and bisect take any; see --baseline")
    try:
        return _act(args)
    except (OSError, ValueError) as error:
        print(f"hcbench: {error}", file=sys.stderr)
        return _END_THE_BISECTION if args.action == "bisect" else 2


if __name__ == "__main__":
    sys.exit(main())
