import pytest

from hcbench import datasets
from hcbench.cli.main import main


def test_a_fetched_folder_is_a_mirror_and_is_not_overwritten(real_file, tmp_path, capsys):
    real_file("arabidopsis.txt")
    command = ["fetch", "arabidopsis", "-o", str(tmp_path / "new")]
    assert main(command) == main(command) == 0
    assert "Prelic" in capsys.readouterr().out
    sources = datasets.Sources(tmp_path / "cache", [tmp_path / "new"], offline=True)
    assert datasets.load("arabidopsis", sources=sources).X.shape == (734, 69)
    (tmp_path / "new/arabidopsis.txt").write_text("mine")
    assert main(command) == 2
    assert (tmp_path / "new/arabidopsis.txt").read_text() == "mine"


@pytest.mark.parametrize(
    ("name", "words"), [("gash", "'gasch'"), ("iris", "no files"), ("eisen", "turned off")]
)
def test_what_cannot_be_fetched_gets_a_plain_message(tmp_path, monkeypatch, capsys, name, words):
    for variable, value in (("CACHE", str(tmp_path / "cache")), ("MIRRORS", ""), ("OFFLINE", "1")):
        monkeypatch.setenv(f"HCBENCH_{variable}", value)
    assert main(["fetch", name, "-o", str(tmp_path / "new")]) == 2
    assert words in capsys.readouterr().err
    assert not (tmp_path / "new").exists()
