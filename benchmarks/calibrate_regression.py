"""Show that the regression gate neither cries wolf nor misses planted faults. Needs a quiet machine.

Every results folder here is measured anew, and judged by the function behind ``hcbench compare``.
Exits with 1 unless there is no false alarm, and nine in ten faults of each kind are caught.
"""

import argparse
import json
import sys
import tempfile
import time
from pathlib import Path

SLOWDOWN = 0.3
LOSS = 0.02
#: Variants of the smoke study that are quick enough to run 31 times. Each is spoilt in turn.
VARIANTS = ("average", "complete", "ward", "kary", "tsplit", "tsplit_refined", "happieclust", "mitree_k")


def slowed_probes(index: int) -> None:
    """In the timed process: one probe keeps the processor busy for 30% longer than it needs."""
    from hcbench.study.regression import probes

    yardstick, jobs = probes.jobs()
    name, job = list(jobs.items())[index % len(jobs)]

    def slowed() -> None:
        start = time.perf_counter()
        job()
        end = start + (time.perf_counter() - start) * (1 + SLOWDOWN)
        while time.perf_counter() < end:
            pass

    json.dump(probes.time_rounds(yardstick, {**jobs, name: slowed}), sys.stdout)


def spoil(truth, labels, rng):
    """Move random rows to random clusters until adjusted Rand has lost 0.02, never more."""
    from hcbench.metrics import adjusted_rand

    goal, labels, clusters = adjusted_rand(truth, labels) - LOSS, labels.copy(), labels.max() + 1
    for row in rng.permutation(len(labels)):
        before, labels[row] = labels[row], rng.integers(clusters)
        score = adjusted_rand(truth, labels)
        if score < goal:
            labels[row] = before
        elif score < goal + LOSS / 20:
            break
    return labels


def measure_quality(folder: Path, number: int, spoilt: str | None) -> None:
    """Cluster and score the smoke study's labelled data as its runner does, on one or two threads."""
    import numpy as np
    import pandas as pd

    from hcbench.core.clustering import Clustering
    from hcbench.core.parallel import use_threads
    from hcbench.core.resources import project_file
    from hcbench.study.planning.config import resolve_config
    from hcbench.study.planning.plan import Run, Study
    from hcbench.study.planning.reading import read_yaml
    from hcbench.study.regression.measuring import table_path
    from hcbench.study.runner.answers import as_clustering, partition
    from hcbench.study.runner.batches import Input, task_of
    from hcbench.study.runner.calls import bind
    from hcbench.study.scoring.scorer import Scorer
    from hcbench.study.store.tables import write_table

    study = Study(resolve_config(read_yaml(project_file("config/smoke.yaml"))))
    rng, runs, scores = np.random.default_rng(number), [], []
    for data, seed in ((each, seed) for each in study.data for seed in each.seeds):
        dataset = study.load(data, seed)
        if dataset.labels is None:
            continue
        scorer = Scorer(dataset)
        for variant in (variant for variant in study.variants if variant.name in VARIANTS):
            task = task_of(Run(data, variant, seed), Input("", dataset.metric, dataset.n_clusters))
            with use_threads(1 + number % 2):
                found = as_clustering(bind(task)(dataset.X), len(dataset.X))
            if variant.name == spoilt:
                found = Clustering(
                    found.tree, spoil(dataset.labels, partition(found, dataset.n_clusters), rng)
                )
            run = {"dataset": data.name, "variant": variant.name, "method": variant.method, "seed": seed}
            runs.append({**run, "status": "ok", "seconds": np.nan})
            scores += [
                {**run, "metric": name, "value": value}
                for name, value in scorer(found, ["adjusted_rand", "dendrogram_purity", "jdr"]).items()
            ]
    write_table(pd.DataFrame(runs), table_path(folder, "runs"))
    write_table(pd.DataFrame(scores), table_path(folder, "scores"))


def calibrate(root: Path, identical: int, planted: int) -> bool:
    from hcbench.study.regression.comparing import compare, load
    from hcbench.study.regression.measuring import time_probes
    from hcbench.study.regression.verdict import WORSE
    from hcbench.study.store.provenance import provenance

    def judged(title: str, base: Path, new: Path, **parts: bool):
        verdict = compare(base, new, **parts)
        print(
            f"{title}: {verdict.outcome}",
            *(f"\n    {line}" for line in str(verdict).splitlines()[:-1]),
            flush=True,
        )
        return verdict

    # Each measurement is the next one's baseline, so that no lucky baseline serves them all.
    plain, codes = [root / f"plain-{number}" for number in range(identical + 1)], []
    for number, folder in enumerate(plain):
        measure_quality(folder, number, None)
        time_probes(folder)
        if number:
            codes.append(judged(f"identical {number}", plain[number - 1], folder).exit_code)

    names = list(load(plain[0], "timings")["probe"].unique())
    slowdowns = losses = bystanders = 0
    for number in range(planted):
        folder, probe, variant = (
            root / f"planted-{number}",
            names[number % len(names)],
            VARIANTS[number % len(VARIANTS)],
        )
        measure_quality(folder, number, variant)
        time_probes(folder, script=[__file__, "--slow", str(number)])
        base = plain[2 * number % len(plain)]
        speed = judged(f"{probe} slowed", base, folder, quality=False)
        quality = judged(f"{variant} spoilt", base, folder, speed=False)
        slow, bad = ({f.subject for f in verdict.findings if f.kind == WORSE} for verdict in (speed, quality))
        slowdowns += probe in slow
        losses += variant in bad
        bystanders += len(slow - {probe}) + len(bad - {variant})

    print(f"\nProcessor: {provenance()['cpu']}\n\n| Trial | Outcome |\n| --- | --- |")
    print(f"| Identical code: false alarms | {codes.count(1)} of {identical} |")
    print(f"| Identical code: cannot judge | {codes.count(2)} of {identical} |")
    print(f"| {SLOWDOWN:.0%} slowdown: caught | {slowdowns} of {planted} |")
    print(f"| {LOSS} loss of adjusted Rand: caught | {losses} of {planted} |")
    print(f"| Others blamed beside a planted fault | {bystanders} |")
    # A gate that could judge nothing would raise no false alarm either.
    return 1 not in codes and codes.count(2) <= identical / 10 and min(slowdowns, losses) >= 0.9 * planted


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--identical", type=int, default=20, help="comparisons of identical code")
    parser.add_argument("--planted", type=int, default=10, help="faults of each kind")
    parser.add_argument("--keep", type=Path, help="keep the results folders here")
    parser.add_argument("--slow", type=int, help=argparse.SUPPRESS)
    args = parser.parse_args()
    # Imports are local throughout, so that this branch loads no more than the plain probes do.
    if args.slow is not None:
        slowed_probes(args.slow)
        return 0
    with tempfile.TemporaryDirectory() as root:
        return 0 if calibrate(args.keep or Path(root), args.identical, args.planted) else 1


if __name__ == "__main__":
    sys.exit(main())
