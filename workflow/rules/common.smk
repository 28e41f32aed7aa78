import os
import sys
from pathlib import Path

# Jobs import the same hcbench as this file does: the checkout's, if it lies beside the Snakefile.
if Path(workflow.basedir, "hcbench").is_dir():
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(workflow.basedir), os.environ.get("PYTHONPATH")]))

from hcbench.study import wiring

STUDY = wiring.open_study(workflow, config)
PATHS = STUDY.paths
PYTHON = sys.executable
JOB = [PYTHON, "-m", "hcbench.study.jobs", PATHS.root]


onstart:
    wiring.start(workflow, STUDY)


def log_file(name):
    return f"{PATHS.root}/logs/{name}.log"
