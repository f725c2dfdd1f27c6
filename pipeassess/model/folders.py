"""The record that pipeassess keeps in each folder it writes, of which files are its own."""

import json
import re
import zlib
from contextlib import suppress
from pathlib import Path
from typing import Any

from pipeassess.model.errors import InputError

MANIFEST = ".pipeassess.json"
MANIFEST_VERSION = 1
SUMMARY = "summary.json"
STATE = "batch-state.json"
FLEET_FILES = ("fleet.csv", "fleet.html", STATE)
# These vouch for other files, and cannot hold their own checksums.
RECORDS = (SUMMARY, STATE, "fleet.html")
_WINDOWS_DEVICE = r"(?i)^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³])(?= *(\.|$))"


def readable(text: str) -> str:
    """Bytes of a file's name that are not UTF-8, spelled out so that they can be stored and shown."""
    return re.sub("[\ud800-\udfff]", lambda odd: f"%{ord(odd[0]) & 0xFF:02X}", text)


def portable_name(name: str) -> str:
    """A folder's name that Windows accepts too."""
    name = re.sub(r'[<>:"/\\|?*\x00-\x1f]|[. ]$', "_", readable(name))
    return re.sub(_WINDOWS_DEVICE, r"\1_", name)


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


def fleet_note(table: Path) -> bytes:
    """Ends fleet.html. The state cannot hold this, since it must not depend on how a batch went."""
    return f"\n<!-- fleet.csv {checksum(table)} -->\n".encode()


def _visible_record(folder: Path) -> dict[str, Any]:
    """Copying often drops hidden files, so summary.json and a batch's state vouch for their companions."""
    files: dict[str, Any] = {}
    if "product_version" in (summary := read_json(folder / SUMMARY)):
        files |= {name: summary.get("checksums", {}).get(name) for name in summary.get("files", [])}
    if read_json(folder / STATE).keys() >= {"version", "lines"}:
        files |= dict.fromkeys(FLEET_FILES)
        with suppress(OSError):
            if note := re.search(rb"<!-- fleet\.csv ([\w:]+) -->", (folder / "fleet.html").read_bytes()):
                files["fleet.csv"] = note[1].decode()
    return files


def read_manifest(folder: Path) -> dict[str, Any]:
    """`files` maps each name to its checksum, or to None where that is not known."""
    manifest = read_json(folder / MANIFEST)
    refuse_newer(folder / MANIFEST, manifest.get("version"), MANIFEST_VERSION)
    if not isinstance(manifest.get("files"), dict):
        manifest = {"files": _visible_record(folder)}
    return manifest | {
        "files": {name: mark for name, mark in manifest["files"].items() if Path(name).name == name}
    }


def checksum(path: Path) -> str:
    total = 0
    with path.open("rb") as file:
        while chunk := file.read(1 << 22):
            total = zlib.crc32(chunk, total)
        return f"{file.tell()}:{total:08x}"
