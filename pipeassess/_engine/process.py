"""Setting up a command or worker process. The Python API never calls this."""

import logging
import os
import signal
import sys
import threading
import warnings


class _WithoutPandas:
    """Arrow imports pandas, if it can, only to ask whether an array came from there: 0.4 s for nothing."""

    @staticmethod
    def find_spec(name: str, path: object = None, target: object = None) -> None:
        if name == "pandas":
            raise ModuleNotFoundError("the pipeassess command runs without pandas", name=name)


def _silence_libraries() -> None:
    """Whatever reaches stderr at night becomes a mail. A real failure still raises, and is told once."""
    logging.disable()
    warnings.simplefilter("ignore")
    sys.unraisablehook = lambda failure: None


def start_lean() -> None:
    if not os.environ.get("PIPEASSESS_DEBUG"):
        _silence_libraries()
    sys.meta_path.insert(0, _WithoutPandas())
    # The matrices here are small, and their own threads would only compete with ours.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def start_worker() -> None:
    """Kept here, away from the heavy imports, so that it runs before them."""
    import multiprocessing

    start_lean()
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def die_with_parent() -> None:
        # An orphan would go on writing after the batch's lock is gone.
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=die_with_parent, daemon=True).start()
