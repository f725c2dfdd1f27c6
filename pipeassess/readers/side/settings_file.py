"""Settings from options and pipeline.toml, each remembering where it came from."""

import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pipeassess.model.errors import InputError
from pipeassess.model.settings.fields import OPTION, SETTINGS_VERSION, Settings
from pipeassess.model.settings.setting_types import rule_sources
from pipeassess.model.settings.validation import validate
from pipeassess.readers.forms.encodings import to_utf8
from pipeassess.readers.forms.files import naming_file_errors

DEFAULT_NAME = "pipeline.toml"
PATH_KEYS = ("profiles", "digs", "decisions", "previous", "out", "template", "junit", "baseline")
# An option from one of these sets replaces whatever the file says about the same thing.
_ALTERNATIVES = (("depth_tolerance", "depth_std"), ("bending_stress", "bending_moment"))
_WINDOWS_PATHS = r"""Write a Windows path in single quotes or with /: 'runs\new.csv' or "runs/new.csv"."""


def settings_path(listing: Path | None, named: Path | None = None) -> Path | None:
    if named or listing is None or not listing.name:
        return named
    return next(
        (path for path in (listing.with_suffix(".toml"), listing.with_name(DEFAULT_NAME)) if path.is_file()),
        None,
    )


def read_toml(path: Path) -> dict[str, Any]:
    """The file's keys, with its paths made relative to its own folder."""
    with naming_file_errors(path):
        text = to_utf8(path.read_bytes(), path.name, None)[0].decode()
    try:
        values = tomllib.loads(re.sub(r"\r\n?", "\n", text))
    except tomllib.TOMLDecodeError as error:
        line = re.search(r"line (\d+)", str(error))
        backslash = line and "\\" in "".join(text.splitlines()[int(line[1]) - 1 : int(line[1])])
        hint = _WINDOWS_PATHS if backslash else 'Text and quantities need quotes: od = "24in".'
        raise InputError(f"{path.name} is not valid TOML: {error}. {hint}") from None
    values = {key.replace("-", "_"): value for key, value in values.items()}
    _check_version(values.get("version", SETTINGS_VERSION), path.name)
    for table, keys in ((values, PATH_KEYS), (values.get("report"), ("logo",))):
        for key in keys:
            if isinstance(table, dict) and isinstance(table.get(key), str):
                table[key] = _beside(path, key, table[key])
    if "rules" in values:
        values["rules"] = [
            _beside(path, "rules", str(one)) if isinstance(one, Path) else one
            for one in rule_sources(values["rules"])
        ]
    return _with_column_table(values, path.name)


def _check_version(version: object, name: str) -> None:
    if not str(version).isdecimal() or int(str(version)) < 1:
        raise InputError(
            f"{name}: '{version}' is not a version of this file. Write version = {SETTINGS_VERSION}."
        )
    if int(str(version)) > SETTINGS_VERSION:
        raise InputError(
            f"{name} has version {version}; this pipeassess reads version {SETTINGS_VERSION}. Upgrade it."
        )


def _beside(settings_file: Path, key: str, written: str) -> Path:
    if re.search(r"[\x00-\x1f]", written):
        raise InputError(f"{settings_file.name}: a backslash has spoilt the path of {key}. {_WINDOWS_PATHS}")
    # A file written on Windows must also work where batches run.
    return settings_file.parent / written.replace("\\", "/")


def _with_column_table(values: dict[str, Any], origin: str) -> dict[str, Any]:
    """`column`, a list of FIELD=HEADER as the option has it, joins the `columns` table."""
    pairs = values.pop("column", None)
    if pairs is None:
        return values
    if not isinstance(pairs, Mapping):
        pairs = [str(pair) for pair in (pairs if isinstance(pairs, list | tuple) else [pairs])]
        if wrong := [pair for pair in pairs if "=" not in pair]:
            raise InputError(f"{origin}: '{wrong[0]}' is not of the form FIELD=HEADER.")
        pairs = {name.strip(): header for name, header in (pair.split("=", 1) for pair in pairs)}
    listed = values.get("columns")
    return values | {"columns": {**(listed if isinstance(listed, Mapping) else {}), **pairs}}


def load_settings(listing: Path | None, options: Mapping[str, Any]) -> tuple[Settings, Path | None]:
    """The settings for a listing, and the file that some came from. None means an option was not given."""
    chosen = _with_column_table(
        {key: value for key, value in options.items() if value is not None}, "--column"
    )
    named = chosen.pop("pipeline", None)
    path = settings_path(listing, Path(named) if named else None)
    given = {key: (value, path.name) for key, value in read_toml(path).items()} if path else {}
    for keys in _ALTERNATIVES:
        if chosen.keys() & keys:
            given = {key: entry for key, entry in given.items() if key not in keys}
    for key, value in chosen.items():
        stored = given.get(key, (None,))[0]
        merged = {**stored, **value} if isinstance(stored, dict) and isinstance(value, Mapping) else value
        given[key] = (merged, OPTION)
    return validate(Settings, given), path
