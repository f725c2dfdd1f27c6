import pytest

from pipeassess.batch.tasks import perform


@pytest.fixture
def in_process(monkeypatch):
    """A batch without worker processes, which take a second each to start."""
    monkeypatch.setattr("pipeassess.batch.runner.run_locally", lambda tasks, jobs: map(perform, tasks))
