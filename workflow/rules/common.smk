import shlex

from hcbench.study import wiring

wiring.share_interpreter()
STUDY = wiring.open_study(workflow, config)
PATHS = STUDY.paths


onstart:
    wiring.start(workflow, STUDY)


def python(command):
    return f'"$HCBENCH_PYTHON" -m {command}'


def job(arguments):
    return python(f"hcbench.study.jobs {shlex.quote(PATHS.root)} {{log:q}} {{threads}} {arguments}")


def log_file(name):
    return f"{PATHS.root}/logs/{name}.log"


def if_stale(*outputs):
    """Inputs that make a rule run again when one of these outputs is damaged, or waits for data or a retry."""
    return lambda wildcards: wiring.marks(STUDY, *(output(*wildcards) if callable(output) else output for output in outputs))
