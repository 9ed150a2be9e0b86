import pytest

from ntga_framework.plugins.problems.tsp.instances import load_files
from ntga_framework.system.errors import InputError


@pytest.fixture
def load(tmp_path):
    """Writes each text or bytes to `a.csv`, `b.csv`, ... and loads them as one problem."""

    def written_and_loaded(*contents, **options):
        paths = [f"{letter}.csv" for letter in "abcdef"[: len(contents)]]
        for path, content in zip(paths, contents, strict=True):
            (tmp_path / path).write_bytes(content.encode() if isinstance(content, str) else content)
        return load_files(paths, **options)

    return written_and_loaded


@pytest.fixture
def refusal(load):
    """The message with which such files are refused."""

    def message(*contents, **options):
        with pytest.raises(InputError) as caught:
            load(*contents, **options)
        return str(caught.value)

    return message
