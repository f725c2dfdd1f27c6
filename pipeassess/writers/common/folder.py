"""Replacing a folder's results as a whole, without touching anything else in it."""

import json
import os
import shutil
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from pipeassess.model.errors import InputError
from pipeassess.model.folders import (
    MANIFEST,
    MANIFEST_VERSION,
    checksum,
    read_json,
    read_manifest,
)
from pipeassess.writers.common.edited import keeping_copies, may_be_edited

Writer = Callable[[Path], object]
_STAGING = ".pipeassess-staging"
_FULL_BELOW_BYTES = 1 << 20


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
def _naming_full_temporary_folder(folder: Path) -> Iterator[None]:
    """The report libraries work there, and each fails in its own way when it is full."""
    try:
        yield
    except InputError:
        raise
    except Exception:
        temporary = tempfile.gettempdir()
        if shutil.disk_usage(temporary).free < _FULL_BELOW_BYTES <= shutil.disk_usage(folder).free:
            raise InputError(
                f"The temporary folder {temporary} is full. Free some space, or set TMPDIR to another "
                "folder. Earlier results are unchanged."
            ) from None
        raise


@contextmanager
def locked(folder: Path, name: str, wait_s: float, busy: str) -> Iterator[None]:
    """The system frees the lock when its holder dies, so none is ever stale."""
    # The file is empty and stays behind, so whoever may write to the folder must be able to open it.
    lock = FileLock(folder / name, mode=0o666)
    with naming_write_errors(folder):
        folder.mkdir(parents=True, exist_ok=True)
        try:
            lock.acquire(timeout=wait_s)
        except Timeout:
            raise InputError(busy) from None
        except PermissionError:
            if not (folder / name).exists():
                raise
            raise InputError(
                f"Cannot open the lock file {folder / name}, which may be another user's. "
                "Delete it while no pipeassess is running there."
            ) from None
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
    folder: Path,
    writers: Mapping[str, Writer],
    fingerprint: str | None = None,
    checksums: dict[str, str] | None = None,
) -> list[Path]:
    """The last file marks the set as whole: it leaves first and arrives last.

    `checksums` receives those of the other files before the last is written, so that it can hold them.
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
            with _naming_full_temporary_folder(folder):
                marks = _stage(staging / "new", writers, {} if checksums is None else checksums)
            manifest = {"version": MANIFEST_VERSION, "fingerprint": fingerprint, "files": marks}
            _write_durably(
                staging / "new" / MANIFEST, lambda path: path.write_text(json.dumps(manifest, indent=1))
            )
            present = [name for name in own if (folder / name).is_file()]
            edited = [name for name in present if may_be_edited(folder / name, own[name], marks.get(name))]
            with keeping_copies([folder / name for name in edited]) as kept:
                _swap(folder, present, [MANIFEST, *writers])
        finally:
            _roll_back(folder)
    return kept


def _stage(place: Path, writers: Mapping[str, Writer], checksums: dict[str, str]) -> dict[str, str]:
    *others, last = writers
    checksums.update({name: _write_durably(place / name, writers[name]) for name in others})
    return checksums | {last: _write_durably(place / last, writers[last])}


def _swap(folder: Path, leaving: list[str], arriving: list[str]) -> None:
    staging = folder / _STAGING
    _write_durably(staging / "plan", lambda path: path.write_text(json.dumps({"arriving": arriving})))
    for name in [*reversed(leaving), *[MANIFEST] * (folder / MANIFEST).exists()]:
        (folder / name).replace(staging / "old" / name)
    for name in arriving:
        (staging / "new" / name).replace(folder / name)


def _write_durably(path: Path, write: Writer) -> str:
    write(path)
    with path.open("rb+") as file:
        os.fsync(file.fileno())
    return checksum(path)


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
