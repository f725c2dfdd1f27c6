import json
from typing import NamedTuple

import pytest
from hypothesis import settings

import pipeassess
from pipeassess.cli.main import execute
from tests.support import THIN_PIPE, line_of

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


class Ran(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    @property
    def text(self):
        """Stdout without its line wrapping."""
        return " ".join(self.out.split())


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs the command in this process, in an empty folder. An unexpected failure fails the test."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PIPEASSESS_DEBUG", "1")

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            execute([str(argument) for argument in arguments])
        return Ran(stop.value.code, *capsys.readouterr())

    return run


@pytest.fixture
def save(tmp_path):
    def write(text, name="listing.csv", encoding="utf-8"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text if isinstance(text, bytes) else text.encode(encoding))
        return path

    return write


@pytest.fixture
def judge(save):
    """Assesses rows made by `feature`, on a 610 x 9.5 mm X65 line at 70 bar."""

    def run(*rows, walls=(9.5,) * 6, **options):
        return pipeassess.run(save(line_of(*rows, walls=walls)), **THIN_PIPE | options)

    return run
