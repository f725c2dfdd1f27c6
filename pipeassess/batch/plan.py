"""What a batch has to do."""

from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from pipeassess._engine.inputs import input_paths
from pipeassess._engine.job import check_before_reading
from pipeassess._engine.notices import follows_today
from pipeassess.batch.discovery import candidates, own_file_role, stamp, still_changing
from pipeassess.batch.fingerprint import fingerprint_of
from pipeassess.batch.naming import earlier_folder, result_folders
from pipeassess.batch.state import Row, read_state
from pipeassess.model.errors import InputError
from pipeassess.model.folders import readable
from pipeassess.model.settings.fields import Settings
from pipeassess.model.settings.setting_types import rule_sources
from pipeassess.readers.forms.files import sha256_of
from pipeassess.readers.side.settings_file import PATH_KEYS, load_settings
from pipeassess.writers.common.folder import is_complete

COPYING = "still being copied"
_SIDE_ROLES = ("digs", "profiles", "decisions", "rules")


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
        if "rules" in options:
            sources = rule_sources(options["rules"])
            options["rules"] = [one.absolute() if isinstance(one, Path) else one for one in sources]
        # Faults in the options would fail every listing alike, so they stop the batch.
        # `calibrate` is left out here, since its digs may be named in each listing's own file.
        settings, _ = load_settings(None, options | {"calibrate": None})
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
    earlier: dict[str, Row]
    watched: set[str] = field(default_factory=set)  # whose deadlines are held against today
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


def _side_files(paths: list[Path], inputs: list[dict[str, Path]]) -> dict[Path, str]:
    """The paths that are not listings, with what each is instead."""
    roles = {
        file.resolve(): kind
        for files in inputs
        for role, file in files.items()
        if (kind := role.split()[0]) in _SIDE_ROLES
    }
    found = {path: roles.get(path.resolve()) or own_file_role(path) for path in paths}
    return {path: role for path, role in found.items() if role}


def _previous_runs(inputs: dict[Path, dict[str, Path]]) -> set[Path]:
    """The listings that a later run of the same line has overtaken."""
    pairs = ((path.resolve(), files.get("previous", path).resolve()) for path, files in inputs.items())
    return {previous for listing, previous in pairs if previous != listing}


def make_plan(request: Request) -> Plan:
    plan = Plan(read_state(request.out))
    paths, unreadable = candidates(request.folder, request.out)
    names = {path: readable(path.relative_to(request.folder).as_posix()) for path in [*paths, *unreadable]}
    loaded, faults = {}, dict(unreadable)
    for path in paths:
        try:
            settings, settings_file = load_settings(path, request.options)
            loaded[path] = settings, input_paths(path, settings, settings_file)
        except InputError as error:
            faults[path] = str(error)
    side_files = _side_files(paths, [files for _, files in loaded.values()])
    if len(side_files) == len(paths) and not unreadable:
        raise InputError(f"There are no listings below {request.folder}.")
    plan.failed = {names[path]: message for path, message in faults.items() if path not in side_files}
    plan.passed_over = {names[path]: role for path, role in side_files.items()}
    plan.folders = result_folders([names[path] for path in paths if path not in side_files], plan.earlier)
    loaded = {path: inputs for path, inputs in loaded.items() if path not in side_files}
    changing = still_changing(
        {file for _, files in loaded.values() for file in files.values()}, request.settle_s
    )
    superseded = _previous_runs({path: files for path, (_, files) in loaded.items()})
    accepted = read_state(request.settings.baseline) if request.settings.baseline else {}
    hash_of = cache(sha256_of)
    for path, (settings, files) in loaded.items():
        name, options = names[path], dict(request.options)
        if follows_today(settings) and path.resolve() not in superseded:
            plan.watched.add(name)
        if not changing.isdisjoint(files.values()):
            plan.passed_over[name] = COPYING
            continue
        if request.settings.baseline:
            folder = earlier_folder(name, accepted) or plan.folders[name]
            options["baseline"] = request.settings.baseline / folder
        # The gate reads results back, so it needs them in a form that can be read.
        if (settings.fail_on or settings.junit) and not {"csv", "parquet"} & set(settings.format):
            options["format"] = [*settings.format, "csv"]
        out, stamps = request.out / plan.folders[name], {file: stamp(file) for file in files.values()}
        try:
            fingerprint = fingerprint_of(options, settings, files, hash_of)
            up_to_date = not request.force and is_complete(out, fingerprint)
            plan.tasks.append(Task(name, path, out, options, fingerprint, stamps, up_to_date))
        except (InputError, OSError) as error:
            plan.failed[name] = str(error)
    return plan
