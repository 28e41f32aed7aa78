import shlex

from hcbench.study.flow.wiring import Wiring

WIRING = Wiring(workflow, config)
STUDY = WIRING.study
PATHS = STUDY.paths


onstart:
    WIRING.start()


def python(command):
    return f'"$HCBENCH_PYTHON" -m {command}'


def job(arguments):
    return python(f"hcbench.study.flow {shlex.quote(PATHS.root)} {{log:q}} {{threads}} {arguments}")


def log_file(name):
    return f"{PATHS.root}/logs/{name}.log"


def experiment_threads(wildcards):
    from hcbench.study.papers.experiments import experiment_named

    return WIRING.cores if experiment_named(wildcards.experiment).timed else 1
