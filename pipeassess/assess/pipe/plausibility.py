"""Pipe data that is missing, or that can only be a mistake."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pipeassess.assess.criteria.defects import Defects
from pipeassess.model.arrays import Floats, Ints
from pipeassess.model.errors import InputError
from pipeassess.model.notes import Notes
from pipeassess.model.quantities.units import UnitSystem

HOW_TO_GIVE = {
    "od": "outside diameter: --od 24in",
    "wall": "wall thickness: --wall 12.7mm",
    "strength": "steel strength: --grade X65, or --smys 448MPa and --smts 531MPa",
    "smys": "yield strength (SMYS): --smys 448MPa, or --grade X65",
    "smts": "tensile strength (SMTS), since the SMYS matches no API 5L grade: --smts 531MPa",
    "maop": "MAOP: --maop 70bar",
}


class MissingPipeError(InputError):
    """A later stage may know what the missing values are likely to be."""


def refuse_missing(
    found: Mapping[str, Any], needs: set[str], start_m: Floats, units: UnitSystem, notes: Notes
) -> None:
    gaps = {name.split("_")[0]: np.isnan(values) for name, values in found.items()}
    missing = {key: gaps[key] for key in HOW_TO_GIVE if key in needs and np.any(gaps[key])}
    if np.any(neither := gaps["smys"] & gaps["smts"]):
        missing = {key: gap for key, gap in missing.items() if key not in ("smys", "smts")} | {
            "strength": neither
        }
    if not missing:
        return
    lines = []
    for key in filter(missing.__contains__, HOW_TO_GIVE):
        where = (
            "" if np.all(missing[key]) else f" (not known at {units.distance.show(start_m[missing[key]][0])})"
        )
        lines.append(f"  {HOW_TO_GIVE[key]}{where}")
    lines += [f"Note: {text}" for text in notes.warnings if "not used" in text or "none is used" in text]
    raise MissingPipeError(
        "Pipe data is missing, and is never guessed. Give:\n"
        + "\n".join(lines)
        + (
            "\nThe values are examples. Each is also a key in pipeline.toml; "
            "'pipeassess init LISTING' writes one."
        )
    )


def refuse_implausible(pipe: Defects, source_row: Ints | None, units: UnitSystem) -> None:
    strength = np.where(np.isnan(pipe.smts_mpa), 1.5 * pipe.smys_mpa, pipe.smts_mpa)
    intact = 2 * pipe.wall_mm * strength / np.maximum(pipe.od_mm - pipe.wall_mm, 1e-9)
    values = {
        "od": (pipe.od_mm, units.length),
        "wall": (pipe.wall_mm, units.length),
        "smys": (pipe.smys_mpa, units.pressure),
        "smts": (pipe.smts_mpa, units.pressure),
        "maop": (pipe.maop_mpa, units.pressure),
        "intact": (intact, units.pressure),
    }
    checks = (
        (pipe.wall_mm > pipe.od_mm / 4, "The wall ({wall}) is more than a quarter of the diameter ({od})"),
        (
            (pipe.wall_mm < pipe.od_mm / 500) | (pipe.od_mm > 1e4),
            "A wall of {wall} on a diameter of {od} is not a pipeline",
        ),
        (pipe.smts_mpa < pipe.smys_mpa, "SMTS ({smts}) is below SMYS ({smys})"),
        ((pipe.smys_mpa < 100) | (pipe.smys_mpa > 1500), "An SMYS of {smys} is not that of a pipe steel"),
        ((pipe.smts_mpa < 150) | (pipe.smts_mpa > 2000), "An SMTS of {smts} is not that of a pipe steel"),
        (pipe.maop_mpa > intact, "MAOP ({maop}) is above the burst pressure of the intact pipe ({intact})"),
        (pipe.maop_mpa < 1e-3, "An MAOP of {maop} is next to nothing"),
    )
    for wrong, message in checks:
        if np.any(wrong):
            first = int(np.argmax(wrong))
            shown = {
                key: unit.show(float(value[first] if np.ndim(value) else value))
                for key, (value, unit) in values.items()
            }
            place = f" at row {source_row[first]}" if source_row is not None and not np.all(wrong) else ""
            raise InputError(
                f"{message.format(**shown)}{place}. This is likely a unit mistake; check the values."
            )
