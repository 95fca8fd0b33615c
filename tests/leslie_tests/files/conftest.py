import pytest


@pytest.fixture
def save(tmp_path):
    """Write a text or bytes to a file, and return its path."""

    def write(content, name="model.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write
