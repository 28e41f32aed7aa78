"""Judge the present code against a baseline, renew that, or follow changes from commit to commit."""

import argparse
import os
import sys
import traceback
from pathlib import Path

from hcbench.study.planning.plan import Study
from hcbench.study.planning.reading import read_yaml
from hcbench.study.planning.targets import allow_local_modules
from hcbench.study.planning.validation import checked_study
from hcbench.study.regression import revisions
from hcbench.study.regression.gate import Gate
from hcbench.study.regression.history import append_history, extend_history
from hcbench.study.regression.measuring import present_code, time_probes
from hcbench.study.regression.own import own_study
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
        help="heed only the findings on this subject",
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
        is_revision = not Path(baseline).is_dir() and revisions.commit_of(baseline)
        path = args.history or history_file(
            baseline_folder(DEFAULT_BASELINE, bool(own)) if is_revision else baseline
        )
        for commit, verdict in extend_history(path, gate, revisions.commits_in(args.revisions)):
            print(f"{commit}\n{verdict}\n", flush=True)
        print(f"The history is in {path}.")
    elif args.action == "bisect":
        (good,) = revisions.commits_in(args.revisions)
        print(verdict := gate.between(good, revisions.commit_of("BISECT_HEAD") or "HEAD"))
        if not quality and not verdict.measures:  # a broken commit is not a slow one
            return _SKIP_THIS_COMMIT
        return (0, 1, _SKIP_THIS_COMMIT)[verdict.exit_code]
    else:
        print(verdict := gate.check(baseline), flush=True)
        append_history(args.results / "history.parquet", args.results, verdict, quality=quality, speed=speed)
        return verdict.exit_code
    return 0


def main(arguments: list[str] | None = None) -> int:
    parser, arguments = _parser(), sys.argv[1:] if arguments is None else arguments
    # To git bisect, exit codes 1 and 2 would both mean a bad commit.
    trouble = _END_THE_BISECTION if "bisect" in arguments else 2
    try:
        args = parser.parse_intermixed_args(arguments)
        if bool(args.revisions) != (args.action in ("history", "bisect")):
            parser.error("history and bisect need revisions, and the other actions take --baseline")
        if args.action == "bisect" and (len(args.revisions) > 1 or ".." in args.revisions[0]):
            parser.error("bisect takes one revision, which is known to be good")
        return _act(args)
    except SystemExit as end:
        return trouble if end.code else 0
    except (OSError, ValueError) as error:
        print(f"hcbench: {error}", file=sys.stderr)
    except Exception:
        traceback.print_exc()
    return trouble


if __name__ == "__main__":
    sys.exit(main())
