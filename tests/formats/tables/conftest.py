import pytest


@pytest.fixture
def saved(tmp_path):
    """Save text, in which ¶ ends a line, or bytes."""

    def save(content, name="données.csv", encoding="utf-8"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.replace("¶", "\n").encode(encoding))
        return path

    return save
