"""The ZIP archive that an .xlsx or .xlsb workbook is."""

import io
import posixpath
import zipfile
from collections.abc import Iterable, Iterator
from xml.etree import ElementTree

from pipeassess.model.errors import InputError
from pipeassess.readers.forms.limits import check_limits


class Package:
    def __init__(self, name: str, content: bytes) -> None:
        self._archive = zipfile.ZipFile(io.BytesIO(content))
        # Part names ignore case, and some writers use the slash of Windows.
        self._parts = {_key(entry.filename): entry for entry in self._archive.infolist()}
        check_limits(name, size=sum(entry.file_size for entry in self._archive.infolist()))
        if "content.xml" in self:
            raise InputError(f"{name} is an OpenDocument file (.ods), which is not read. Save it as .xlsx.")
        if "xl/workbook.xml" not in self and "xl/workbook.bin" not in self:
            raise InputError(f"{name} is a ZIP archive, not a workbook. Unpack it first.")

    def __contains__(self, part: str) -> bool:
        return part in self._parts

    def size(self, part: str) -> int:
        return self._parts[part].file_size

    def read(self, part: str) -> bytes:
        return self._archive.read(self._parts[part]) if part in self else b""

    def chunks(self, part: str) -> Iterator[bytes]:
        with self._archive.open(self._parts[part]) as file:
            while chunk := file.read(1 << 17):
                yield chunk

    def elements(self, part: str, path: str) -> list[ElementTree.Element]:
        return ElementTree.fromstring(self.read(part)).findall(path) if part in self else []

    def worksheets(self, workbook: str) -> dict[str, str]:
        """The part of each sheet that holds cells, by the ID of its link."""
        return {
            link.get("Id", ""): _key(posixpath.join("/xl", link.get("Target", "").removeprefix("xl/")))
            for link in self.elements(f"xl/_rels/{workbook}.rels", "{*}Relationship")
            if link.get("Type", "").endswith("/worksheet")
        }

    def with_sheet(self, part: str, pieces: Iterable[bytes]) -> bytes:
        """A copy from which this one sheet can be read, with `pieces` as its content."""
        copy = io.BytesIO()
        with zipfile.ZipFile(copy, "w", zipfile.ZIP_DEFLATED, compresslevel=0) as archive:
            for key, entry in self._parts.items():
                if key == part or not key.startswith(("xl/worksheets/", "xl/media/")):
                    with archive.open(entry.filename, "w") as file:
                        file.writelines(pieces if key == part else self.chunks(key))
        return copy.getvalue()


def _key(name: str) -> str:
    return posixpath.normpath(name.replace("\\", "/")).lstrip("/").lower()
