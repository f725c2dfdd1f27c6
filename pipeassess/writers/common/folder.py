"""Replacing a folder's results as a whole, without touching anything else in it."""

import itertools
import json
import os
import shutil
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from pipeassess.model.errors import InputError
from pipeassess.model.folders import MANIFEST, MANIFEST_VERSION, checksum, read_json, read_manifest

Writer = Callable[[Path], object]
_STAGING = ".pipeassess-staging"


@contextmanager
def naming_write_errors(place: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno else str(error)
        cause = "it is a file, not a folder" if isinstance(error, FileExistsError) else cause
        hint = " Is a file there open in another program?" if isinstance(error, PermissionError) else ""
        raise InputError(f"Cannot write to {place}: {cause}.{hint} Earlier results are unchanged.") from None


@contextmanager
def locked(folder: Path, name: str, wait_s: float, busy: str) -> Iterator[None]:
    """The system frees the lock when its holder dies, so none is ever stale."""
    lock = FileLock(folder / name)
    with naming_write_errors(folder):
        folder.mkdir(parents=True, exist_ok=True)
        try:
            lock.acquire(timeout=wait_s)
        except Timeout:
            raise InputError(busy) from None
    try:
        yield
    finally:
        lock.release()


def is_complete(folder: Path, fingerprint: str) -> bool:
    """Whether the folder holds finished, unaltered results of these very inputs."""
    manifest = read_manifest(folder)
    if manifest.get("fingerprint") != fingerprint or (folder / _STAGING).exists():
        return False
    return all(
        (folder / name).is_file() and checksum(folder / name) == mark
        for name, mark in manifest["files"].items()
    )


def _refuse_foreign(folder: Path, names: Iterable[str], own: Mapping[str, object]) -> None:
    for name in names:
        if os.path.lexists(folder / name) and (name not in own or not (folder / name).is_file()):
            raise InputError(
                f"{folder / name} was not written by pipeassess and would be replaced. "
                "Move it, or give another --out."
            )


def replace_results(
    folder: Path, writers: Mapping[str, Writer], fingerprint: str | None = None
) -> list[Path]:
    """The last file marks the set as whole: it leaves first and arrives last.

    Returns the copies kept of earlier results that someone had edited.
    """
    staging = folder / _STAGING
    with (
        locked(folder, ".pipeassess.lock", 60, f"Another pipeassess is writing to {folder}."),
        naming_write_errors(folder),
    ):
        _roll_back(folder)
        own = read_manifest(folder)["files"]
        _refuse_foreign(folder, writers, own)
        try:
            for part in ("new", "old"):
                (staging / part).mkdir(parents=True)
            marks = {name: _write_durably(staging / "new" / name, write) for name, write in writers.items()}
            manifest = {"version": MANIFEST_VERSION, "fingerprint": fingerprint, "files": marks}
            _write_durably(
                staging / "new" / MANIFEST, lambda path: path.write_text(json.dumps(manifest, indent=1))
            )
            present = [name for name in own if (folder / name).is_file()]
            kept = [
                _keep_copy(folder / name)
                for name in present
                if own[name] and checksum(folder / name) != own[name]
            ]
            arriving = [MANIFEST, *writers]
            _write_durably(staging / "plan", lambda path: path.write_text(json.dumps({"arriving": arriving})))
            for name in [*reversed(present), *[MANIFEST] * (folder / MANIFEST).exists()]:
                (folder / name).replace(staging / "old" / name)
            for name in arriving:
                (staging / "new" / name).replace(folder / name)
        finally:
            _roll_back(folder)
    return kept


def _write_durably(path: Path, write: Writer) -> str:
    write(path)
    with path.open("rb+") as file:
        os.fsync(file.fileno())
    return checksum(path)


def _keep_copy(path: Path) -> Path:
    copies = (path.with_stem(f"{path.stem}.edited-{number}") for number in itertools.count(1))
    return Path(shutil.copy2(path, next(copy for copy in copies if not copy.exists())))


def _roll_back(folder: Path) -> None:
    """Undo a swap that did not finish, and clear the staging folder. Safe to interrupt and repeat."""
    staging = folder / _STAGING
    arriving = read_json(staging / "plan").get("arriving", [])
    if arriving and (staging / "new" / arriving[-1]).exists():
        if not (staging / "withdrawn").exists():
            for name in arriving:
                if not (staging / "new" / name).exists():
                    (folder / name).replace(staging / "new" / name)
            (staging / "withdrawn").touch()
        for old in sorted((staging / "old").iterdir(), key=lambda path: path.name == arriving[-1]):
            old.replace(folder / old.name)
    (staging / "plan").unlink(missing_ok=True)
    shutil.rmtree(staging, ignore_errors=True)


def write_whole(path: Path, content: bytes) -> None:
    """One file, outside a results folder."""
    with naming_write_errors(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        partial = path.with_name(f".{path.name}.{os.getpid()}.part")
        try:
            partial.write_bytes(content)
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
