"""What a batch has to do."""

import hashlib
import json
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path, PurePosixPath
from typing import Any

from pipeassess._engine.inputs import input_paths
from pipeassess._engine.job import check_before_reading
from pipeassess._version import __version__
from pipeassess.batch.discovery import candidates, stamp, still_changing
from pipeassess.batch.state import STATE, read_state
from pipeassess.model.errors import InputError
from pipeassess.model.settings.fields import DELIVERY_KEYS, Settings
from pipeassess.readers.forms.files import sha256_of
from pipeassess.readers.side.settings_file import PATH_KEYS, load_settings
from pipeassess.writers.common.folder import is_complete

COPYING = "still being copied"


@dataclass(frozen=True)
class Request:
    folder: Path
    out: Path
    options: dict[str, Any]
    settings: Settings  # of the options alone
    force: bool
    settle_s: float

    @classmethod
    def of(cls, folder: Path, out: Path, options: dict[str, Any], force: bool, settle_s: float) -> "Request":
        if not folder.is_dir():
            raise InputError(f"{folder} is not a folder.")
        if folder.resolve() == out.resolve():
            raise InputError("--out must not be the folder of listings itself; a folder inside it will do.")
        # Workers on a cluster have working folders of their own.
        options = {
            key: Path(value).absolute() if key in (*PATH_KEYS, "pipeline") else value
            for key, value in options.items()
        }
        # Faults in the options would fail every listing alike, so they stop the batch.
        # `calibrate` is left out here, since its digs may be named in each listing's own file.
        settings = load_settings(None, {key: value for key, value in options.items() if key != "calibrate"})[
            0
        ]
        check_before_reading(settings)
        if settings.baseline and not settings.baseline.is_dir():
            raise InputError(f"--baseline: {settings.baseline} is not a folder.")
        return cls(folder.absolute(), out.resolve(), options, settings, force, settle_s)


@dataclass(frozen=True)
class Task:
    name: str
    path: Path
    out: Path
    options: dict[str, Any]
    fingerprint: str
    stamps: dict[Path, Any]
    up_to_date: bool


@dataclass
class Plan:
    earlier: dict[str, dict[str, Any]]
    folders: dict[str, str] = field(default_factory=dict)
    tasks: list[Task] = field(default_factory=list)
    failed: dict[str, str] = field(default_factory=dict)
    passed_over: dict[str, str] = field(default_factory=dict)

    def actions(self) -> dict[str, str]:
        actions = {task.name: "unchanged" if task.up_to_date else "assess" for task in self.tasks}
        actions |= {name: f"fails: {message}" for name, message in self.failed.items()}
        return dict(
            sorted(
                (actions | {name: f"passed over: {why}" for name, why in self.passed_over.items()}).items()
            )
        )


def make_plan(request: Request) -> Plan:
    plan = Plan(read_state(request.out))
    paths, unreadable = candidates(request.folder, request.out)
    names = {path: path.relative_to(request.folder).as_posix() for path in [*paths, *unreadable]}
    plan.failed = {names[path]: message for path, message in unreadable.items()}
    loaded = {}
    for path in paths:
        try:
            settings, settings_file = load_settings(path, request.options)
            loaded[path] = settings, input_paths(path, settings, settings_file)
        except InputError as error:
            plan.failed[names[path]] = str(error)
    side_files = {
        files[role].resolve(): role
        for _, files in loaded.values()
        for role in ("digs", "profiles")
        if role in files
    }
    changing = still_changing(
        {file for _, files in loaded.values() for file in files.values()}, request.settle_s
    )
    for path, (_, files) in loaded.items():
        if path.resolve() in side_files:
            plan.passed_over[names[path]] = side_files[path.resolve()]
        elif not changing.isdisjoint(files.values()):
            plan.passed_over[names[path]] = COPYING
    plan.folders = _result_folders(
        [names[path] for path in paths if path.resolve() not in side_files], plan.earlier
    )
    hash_of = cache(sha256_of)
    for path, (settings, files) in loaded.items():
        if (name := names[path]) not in plan.passed_over:
            try:
                plan.tasks.append(
                    _task(request, name, request.out / plan.folders[name], settings, files, hash_of)
                )
            except (InputError, OSError) as error:
                plan.failed[name] = str(error)
    if not paths and not unreadable:
        raise InputError(f"There are no listings below {request.folder}.")
    return plan


def _task(
    request: Request,
    name: str,
    out: Path,
    settings: Settings,
    files: dict[str, Path],
    hash_of: Callable[[Path], str],
) -> Task:
    options = dict(request.options)
    # The gate reads results back, so it needs them in a form that can be read.
    if (settings.fail_on or settings.junit) and not {"csv", "parquet"} & set(settings.format):
        options["format"] = [*settings.format, "csv"]
    if request.settings.baseline:
        options["baseline"] = request.settings.baseline / out.relative_to(request.out)
    stamps = {file: stamp(file) for file in files.values()}
    templates = (
        sorted(file for file in settings.template.rglob("*") if file.is_file()) if settings.template else []
    )
    content = {
        "version": __version__,
        "options": {
            key: value
            for key, value in options.items()
            if key not in (*DELIVERY_KEYS, *PATH_KEYS, "pipeline")
        },
        "files": [
            (role, file.name, hash_of(file))
            for role, file in [*files.items(), *(("template", file) for file in templates)]
        ],
    }
    fingerprint = hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
    return Task(
        name,
        files["listing"],
        out,
        options,
        fingerprint,
        stamps,
        not request.force and is_complete(out, fingerprint),
    )


def _result_folders(names: list[str], earlier: dict[str, dict[str, Any]]) -> dict[str, str]:
    """The path without its extension; with it, where two listings would share.

    A listing keeps the folder it had.
    """
    stems = {name: str(PurePosixPath(name).with_suffix("")) for name in names}
    folders = {
        name: earlier[name]["results"]
        for name in names
        if str(earlier.get(name, {}).get("results")).startswith(stems[name])
    }
    taken = {folder.casefold() for folder in (*folders.values(), "fleet.csv", "fleet.html", STATE)}
    claims = Counter(stem.casefold() for stem in stems.values())
    for name, stem in stems.items():
        if name not in folders:
            folder = stem if claims[stem.casefold()] == 1 else f"{stem}-{PurePosixPath(name).suffix[1:]}"
            while folder.casefold() in taken or (folder != stem and folder.casefold() in claims):
                folder += "_"
            folders[name] = folder
            taken.add(folder.casefold())
    return folders
