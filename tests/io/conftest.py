import pytest


@pytest.fixture
def saved(tmp_path):
    """``saved(content, name)`` writes text or bytes exactly as given, and returns the path."""

    def save(content, name="file.txt"):
        (path := tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save
