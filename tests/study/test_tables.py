import pandas as pd
import pyarrow.parquet as pq
import pytest

from hcbench.study.store import tables

FRAME = pd.DataFrame({"dataset": ["007"], "value": [0.5]})


def test_a_table_carries_its_version_and_notes(tmp_path):
    tables.write_table(FRAME, tmp_path / "t.parquet", {"cpu": "some"})
    assert pq.read_schema(tmp_path / "t.parquet").metadata[b"format_version"] == b"1"
    back = tables.read_table(tmp_path / "t.parquet")
    pd.testing.assert_frame_equal(back, FRAME)
    assert back.attrs == {"cpu": "some"}


def test_a_truncated_or_later_table_gets_a_clear_message(tmp_path, monkeypatch):
    path = tmp_path / "t.parquet"
    with monkeypatch.context() as patch:
        patch.setattr(tables, "FORMAT_VERSION", 99)
        tables.write_table(FRAME, path)
    with pytest.raises(ValueError, match="version 99; upgrade"):
        tables.read_table(path)
    path.write_bytes(path.read_bytes()[:-9])
    with pytest.raises(ValueError, match=r"t\.parquet is truncated"):
        tables.read_table(path)
