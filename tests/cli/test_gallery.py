"""The gallery's pictures are those that its commands make."""

import os
import re
import shlex
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from hcbench.cli.main import main

DOCS = Path(__file__).resolve().parents[2] / "docs"
PAGE = (DOCS / "gallery.md").read_text("utf-8")
ENTRIES = re.findall(r"^```sh\n(.*?)^```\n\n!\[(.*?)\]\((.*?)\)", PAGE, re.MULTILINE | re.DOTALL)


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder := tmp_path_factory.mktemp("gallery"))
        exec(re.search(r"^```python\n(.*?)^```", PAGE, re.MULTILINE | re.DOTALL)[1], {})
    return folder


def outline(picture):
    """Coarse enough to pass over another release's fonts."""
    return np.asarray(picture.convert("RGB").resize((24, 24), Image.Resampling.BOX), dtype=float)


@pytest.mark.parametrize(("command", "made", "kept"), ENTRIES, ids=[Path(kept).stem for *_, kept in ENTRIES])
def test_the_command_makes_the_picture(data, monkeypatch, command, made, kept):
    monkeypatch.chdir(data)
    program, *arguments = shlex.split(command.replace("\\\n", " "))
    assert (program, main([*arguments, "--write", Path(made).name])) == ("hcbench", 0)
    picture = Image.open(made).convert("RGB")
    if os.environ.get("HCBENCH_UPDATE_GALLERY") == "1":
        small = picture.resize([round(0.44 * side) for side in picture.size], Image.Resampling.LANCZOS)
        small.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=2).save(DOCS / kept, optimize=True)
    with Image.open(DOCS / kept) as stored:
        assert stored.width / stored.height == pytest.approx(picture.width / picture.height, rel=0.02)
        assert np.abs(outline(stored) - outline(picture)).mean() < 3


def test_every_command_has_its_picture():
    assert len(ENTRIES) == PAGE.count("```sh") == len(list((DOCS / "gallery").iterdir()))
