"""Which files below a folder are listings."""

import os
import re
import time
import zipfile
import zlib
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from pipeassess.model.errors import InputError
from pipeassess.model.folders import read_manifest
from pipeassess.model.text import squash
from pipeassess.readers.columns.layout import find_layout
from pipeassess.readers.columns.sheets import DEPTH_FIELDS
from pipeassess.readers.forms.files import LISTING_SUFFIXES, open_grids
from pipeassess.readers.forms.grid import Grid

# What operating systems and file servers keep for themselves, often with deleted or older listings inside.
_SYSTEM_FOLDERS = frozenset({
    "$recycle.bin", "recycler", "recycled", "system volume information", "dfsrprivate", "found.000",
    "lost+found", "__macosx", "network trash folder", "temporary items",
    "@eadir", "#recycle", "#snapshot", "@recycle", "@recently-snapshot", "~snapshot",
})  # fmt: skip
_OWN_COLUMNS = (
    ("decisions", {"source_row", "reason", "decision"}),
    ("results", {"source_row", "status", "flags"}),
    ("results", {"rank", "worst_feature_id", "governing_method"}),
    ("results", {"governed_by", "expected_missed", "pof_undetected"}),
)
_REPORT_SHEETS = {"Summary", "Dig list", "Review", "Basis"}


def _is_result(name: str, results: Iterable[str]) -> bool:
    """One of a folder's results, or the copy kept of an edited one."""
    return name in results or bool(results and re.search(r"\.edited-\d+\.\w+$", name))


def candidates(folder: Path, out: Path) -> tuple[list[Path], dict[Path, str]]:
    """Files that could be listings, and folders that could not be read."""
    found: list[Path] = []
    unreadable: dict[Path, str] = {}
    visited = {out}

    def refuse(error: OSError) -> None:
        unreadable[Path(error.filename)] = f"The folder cannot be read: {error.strerror}."

    for parent, folders, names in os.walk(folder, onerror=refuse, followlinks=True):
        here = Path(parent)
        if here.resolve() in visited:
            folders.clear()
            continue
        visited.add(here.resolve())
        folders[:] = sorted(
            name for name in folders if not name.startswith(".") and name.casefold() not in _SYSTEM_FOLDERS
        )
        results = read_manifest(here)["files"]
        for name in sorted(names):
            if name.startswith((".", "~$")) or _is_result(name, results):
                continue
            path = here / name
            if path.suffix.lower() in LISTING_SUFFIXES:
                found.append(path)
            elif path.is_symlink() and not stamp(path):
                unreadable[path] = f"The link leads to {path.readlink()}, which is not there. Is it mounted?"
    return found, unreadable


def stamp(path: Path) -> tuple[int, float] | None:
    with suppress(OSError):
        status = path.stat()
        return status.st_size, max(status.st_mtime, status.st_ctime)
    return None


def still_changing(paths: Iterable[Path], settle_s: float) -> set[Path]:
    """Waits, if any file was written just now, to see which are still being written."""
    before = {path: stamp(path) for path in paths}
    newest = max((mark[1] for mark in before.values() if mark), default=0.0)
    time.sleep(min(max(newest + settle_s - time.time(), 0), settle_s))
    return {path for path, mark in before.items() if stamp(path) != mark}


def own_file_role(path: Path) -> str:
    """What a file copied out of the results is for, or "" for any other. Most would read as listings."""
    if not path.is_file():
        return ""
    with (
        suppress(OSError, KeyError, RuntimeError, EOFError, zipfile.BadZipFile, zlib.error),
        path.open("rb") as file,
    ):
        start = file.read(4096)
        if start.startswith(b"PK"):
            with zipfile.ZipFile(file) as book, book.open("xl/workbook.xml") as part:
                sheets = re.findall(r'sheet [^>]*?name="([^"]*)"', part.read(1 << 16).decode("latin-1"))
            return "decisions" if set(sheets) >= _REPORT_SHEETS else ""
        header = start.replace(b"\0", b"").partition(b"\n")[0]
        columns = set(re.findall(r"[a-z_]+", header.decode("latin-1")))
        return next((role for role, own in _OWN_COLUMNS if columns >= own), "")
    return ""


def _holds_decisions(grid: Grid) -> bool:
    rows = ({squash(cell) for cell in row} for row in grid.head)
    return any("decision" in row and row & {"featureid", "type"} for row in rows)


def reason_to_pass_over(path: Path) -> str | None:
    """For a file that failed as a listing: whether it is plainly something else.

    In doubt it stays a failure.
    """
    try:
        grids = open_grids(path)
        listings = [find_layout(grid, "listing") for grid in grids]
        measured = [find_layout(grid, "measured") for grid in grids]
    except InputError:
        return None
    if any(layout.has("length", "clock", "type") and layout.has("distance") for layout in listings):
        return None
    if any(_holds_decisions(grid) for grid in grids):
        return "decisions"
    for layout in measured:
        words = " ".join([path.stem, *layout.headers]).casefold()
        if (
            layout.has(*DEPTH_FIELDS)
            and layout.has("feature_id", "position")
            and re.search("dig|profile|field|measured", words)
        ):
            return "field depths or profiles"
    return "notes" if re.fullmatch(r"(?i)(readme|notes?|licen[sc]e).*\.txt", path.name) else None
