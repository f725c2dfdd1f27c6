"""Each listing's results folder."""

from collections import Counter
from pathlib import Path, PurePosixPath

from pipeassess.batch.state import Row
from pipeassess.model.folders import FLEET_FILES, portable_name


def _stem(name: str) -> str:
    return str(PurePosixPath(name).with_suffix(""))


def _portable(path: str) -> str:
    return "/".join(portable_name(part) for part in path.split("/"))


def earlier_folder(name: str, earlier: dict[str, Row]) -> str | None:
    """The folder in a batch's state, unless it could not be this listing's."""
    folder = earlier.get(name, {}).get("results")
    if not isinstance(folder, str) or ".." in Path(folder).parts:
        return None
    return folder if folder.startswith((_stem(name), _portable(_stem(name)))) else None


def result_folders(names: list[str], earlier: dict[str, Row]) -> dict[str, str]:
    """The path without its extension; with it, where two listings would share.

    A listing keeps the folder it had.
    """
    stems = {name: _portable(_stem(name)) for name in names}
    folders = {name: folder for name in names if (folder := earlier_folder(name, earlier))}
    taken = {folder.casefold() for folder in (*folders.values(), *FLEET_FILES)}
    claims = Counter(stem.casefold() for stem in stems.values())
    for name, stem in stems.items():
        if name not in folders:
            folder = stem if claims[stem.casefold()] == 1 else f"{stem}-{PurePosixPath(name).suffix[1:]}"
            while folder.casefold() in taken or (folder != stem and folder.casefold() in claims):
                folder += "_"
            folders[name] = folder
            taken.add(folder.casefold())
    return folders
