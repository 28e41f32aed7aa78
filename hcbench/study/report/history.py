"""The chapter on quality, time and memory from commit to commit."""

from pathlib import Path

from hcbench.plots.style import save_figure
from hcbench.plots.trend import trend_figure
from hcbench.study.planning.plan import Study
from hcbench.study.regression.history import read_history
from hcbench.study.report.blocks import Block, Heading, Image, Section, Table, Text, counted
from hcbench.study.store.paths import histories

_STEP_COLUMNS = {
    "revision": "Commit",
    "title": "Title",
    "step": "Step",
    "subject": "Of",
    "text": "What moved",
}
_METHOD = (
    "Each commit ran beside the one before it on the same machine, and the changes are chained, so a line "
    "drifts a little with the noise of its links. A step is a change that the regression gate counts. If "
    "commits were left out, a step may come from any since the one before."
)


def chapter(study: Study) -> Section:
    blocks: list[Block] = []
    for number, file in enumerate(histories(study.config["baseline"])):
        history = read_history(file)
        figure = Path(study.paths.root, "figures", f"history_{number}.png")
        save_figure(trend_figure(history), figure)
        steps = history[history["step"] != ""][list(_STEP_COLUMNS)]
        steps = steps.assign(revision=steps["revision"].str[:7]).rename(columns=_STEP_COLUMNS)
        blocks += [
            Heading(f"{counted(history['entry'].nunique(), 'commit').capitalize()} in {file}"),
            Image(
                figure, "Each variant's quality, and each probe's time and memory, since the first commit."
            ),
            Table(steps, "The steps") if len(steps) else Text("There is no step."),
        ]
    return Section("History", blocks and [Text(_METHOD), *blocks])
