"""Start-up costs that a command or worker process can do without. The Python API never calls this."""

import os
import sys


class _WithoutPandas:
    """Arrow imports pandas, if it can, only to ask whether an array came from there: 0.4 s for nothing."""

    @staticmethod
    def find_spec(name: str, path: object = None, target: object = None) -> None:
        if name == "pandas":
            raise ModuleNotFoundError("the pipeassess command runs without pandas", name=name)


def start_lean() -> None:
    sys.meta_path.insert(0, _WithoutPandas())
    # The matrices here are small, and their own threads would only compete with ours.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
