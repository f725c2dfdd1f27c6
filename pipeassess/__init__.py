"""Assess pipeline in-line inspection listings. Only the names in `__all__` are public."""

from typing import TYPE_CHECKING

from pipeassess._version import __version__

if TYPE_CHECKING:
    from pipeassess._api import InputError, Results, run


__all__ = ["InputError", "Results", "__version__", "run"]


def __getattr__(name: str) -> object:
    # Lazy, so that `pipeassess --help` does not pay for numpy and Arrow.
    if name in __all__:
        from pipeassess import _api

        return getattr(_api, name)
    raise AttributeError(f"module 'pipeassess' has no attribute {name!r}")
