"""The record that pipeassess keeps in each folder it writes, of which files are its own."""

import json
import zlib
from pathlib import Path
from typing import Any

from pipeassess.model.errors import InputError

MANIFEST = ".pipeassess.json"
MANIFEST_VERSION = 1
SUMMARY = "summary.json"


def read_json(path: Path) -> dict[str, Any]:
    """Empty where the file is missing or is not a JSON object."""
    try:
        content = json.loads(path.read_bytes())
    except (OSError, ValueError):
        return {}
    return content if isinstance(content, dict) else {}


def refuse_newer(path: Path, version: Any, known: int) -> None:
    if isinstance(version, int) and version > known:
        raise InputError(
            f"{path} was written by a newer pipeassess (format {version}). Upgrade, or use another folder."
        )


def read_manifest(folder: Path) -> dict[str, Any]:
    """`files` maps each name to its checksum, or to None where only summary.json vouches for it."""
    manifest = read_json(folder / MANIFEST)
    refuse_newer(folder / MANIFEST, manifest.get("version"), MANIFEST_VERSION)
    if not isinstance(manifest.get("files"), dict):
        # Copying often drops hidden files.
        summary = read_json(folder / SUMMARY)
        manifest = {"files": dict.fromkeys(summary.get("files", []) if "product_version" in summary else [])}
    return manifest | {
        "files": {name: mark for name, mark in manifest["files"].items() if Path(name).name == name}
    }


def checksum(path: Path) -> str:
    total = 0
    with path.open("rb") as file:
        while chunk := file.read(1 << 22):
            total = zlib.crc32(chunk, total)
        return f"{file.tell()}:{total:08x}"
