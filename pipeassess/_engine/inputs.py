"""Reading everything that one assessment needs."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import pyarrow as pa

from pipeassess.model.errors import InputError
from pipeassess.model.inputs import InputFile, Inputs, PreviousRun
from pipeassess.model.settings.fields import OPTION, Settings
from pipeassess.readers.forms.files import sha256_of
from pipeassess.readers.listing.build import read_listing
from pipeassess.readers.side.burst_tests import read_burst_tests
from pipeassess.readers.side.decisions import read_decisions
from pipeassess.readers.side.measurements import read_digs, read_profiles
from pipeassess.readers.side.rule_files import read_rules
from pipeassess.readers.side.settings_file import DEFAULT_NAME, load_settings, settings_path

_SHARED_WITH_PREVIOUS = (
    "types", "surfaces", "tool", "confidence", "depth_tolerance", "depth_std",
    "detection_threshold", "distance_reference", "clock_reference",
)  # fmt: skip
# The previous run may be laid out like this one, or be another vendor's. These are tried in turn.
_LAYOUT_KEYS = (("columns",), (), ("columns", "depth_unit", "decimal"), ("depth_unit", "decimal"))


def input_paths(source: Any, settings: Settings, settings_file: Path | None) -> dict[str, Path]:
    """Every file that decides the results, by its role."""
    paths = {
        "listing": source if isinstance(source, Path) else None,
        "settings": settings_file,
        "profiles": settings.profiles,
        "digs": settings.digs,
        "decisions": settings.decisions,
        **{f"rules {number}": source for number, source in enumerate(settings.rules, 1)},
        "previous": _previous_source(source, settings),
        "previous settings": _previous_settings_file(source, settings),
        "logo": settings.report.logo,
    }
    return {role: path for role, path in paths.items() if isinstance(path, Path)}


def tests_for_reliability(settings: Settings) -> pa.Table | None:
    return read_burst_tests(None) if settings.reliability_model == "lognormal" else None


def read_inputs(source: Any, settings: Settings, settings_file: Path | None) -> Inputs:
    paths = input_paths(source, settings, settings_file)
    rules = read_rules(settings.rules)
    with ThreadPoolExecutor(2) as pool:
        previous = pool.submit(_read_previous, source, settings) if "previous" in paths else None
        hashes = {role: pool.submit(sha256_of, path) for role, path in paths.items() if path.is_file()}
        listing = read_listing(source, settings)
        files = [
            InputFile(role, path.name, hashes[role].result() if role in hashes else sha256_of(path))
            for role, path in paths.items()
        ]
        return Inputs(
            listing=listing,
            files=files if "listing" in paths else [InputFile("listing", listing.name, None), *files],
            profiles=read_profiles(settings.profiles) if settings.profiles else None,
            digs=read_digs(settings.digs, listing.notes) if settings.digs else None,
            previous=previous.result() if previous else None,
            rules=rules,
            decisions=read_decisions(settings.decisions) if settings.decisions else [],
            burst_tests=tests_for_reliability(settings),
        )


def _previous_source(source: Any, settings: Settings) -> Any:
    """--previous-sheet alone names another sheet of the same workbook."""
    return settings.previous or (source if settings.previous_sheet else None)


def _previous_settings_file(source: Any, settings: Settings) -> Path | None:
    """Its own file, or its own folder's; never one that it shares with the newer listing."""
    found = settings_path(settings.previous)
    if found and isinstance(source, Path):
        shared = (source.with_suffix(".toml"), source.with_name(DEFAULT_NAME))
        return None if any(found.resolve() == path.resolve() for path in shared) else found
    return found


def _read_previous(source: Any, settings: Settings) -> PreviousRun:
    own_file = _previous_settings_file(source, settings)
    tolerance = settings.given.get("previous_depth_tolerance", (None, OPTION))[0]
    errors = []
    for layout_keys in [()] if own_file else _LAYOUT_KEYS:
        if layout_keys and not settings.given.keys() & layout_keys:
            continue
        shared = () if own_file else (*_SHARED_WITH_PREVIOUS, *layout_keys)
        options = {key: settings.given[key][0] for key in shared if key in settings.given}
        if tolerance:
            options |= {"depth_tolerance": tolerance, "depth_std": None}
        try:
            own = load_settings(None, options | {"pipeline": own_file, "sheet": settings.previous_sheet})[0]
            return PreviousRun(read_listing(_previous_source(source, settings), own, "--previous-sheet"), own)
        except InputError as error:
            errors.append(error)
    hint = (
        f"\nThe previous run's own settings go in {settings.previous.stem}.toml beside it."
        if settings.previous and "--previous" not in str(errors[0]) and settings.previous.exists()
        else ""
    )
    raise InputError(f"Previous run: {errors[0]}{hint}")
