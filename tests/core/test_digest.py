import pytest

from hcbench.core import digest
from hcbench.methods.table import METHODS


@pytest.fixture
def digest_of(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "lab").mkdir()
    (tmp_path / "lab" / "__init__.py").write_text("")
    (tmp_path / "lab" / "main.py").write_text("def f():\n    from . import near\n    import beside\n")

    def of(near="x = 1", beside="y = 1", unused="z = 1"):
        for name, text in {"lab/near": near, "beside": beside, "lab/unused": unused}.items():
            (tmp_path / f"{name}.py").write_text(text)
        digest._scan.cache_clear()
        digest.module_file.cache_clear()
        return digest.source_digest("lab.main")

    return of


def test_a_digest_follows_imports_and_ignores_prose(digest_of):
    first = digest_of()
    assert digest_of(near='"""Words."""\n\nx  =  1  # more words', unused="z = 2") == first
    assert len({first, digest_of(near="x = 2"), digest_of(beside="y = 2")}) == 3


@pytest.mark.parametrize("name", METHODS)
def test_a_method_depends_only_on_core_and_methods(name):
    assert {module.split(".")[1] for module in digest.reach(METHODS[name].module)} == {"core", "methods"}


def test_what_every_run_shares_imports_no_method_and_no_metric():
    shared = digest.reach("hcbench.study.runner.calls")
    assert "hcbench.core.tree" in shared
    assert not [module for module in shared if module.startswith(("hcbench.methods", "hcbench.metrics"))]
