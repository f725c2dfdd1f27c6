"""What an assessment rests on: each setting with its source, and each default that was used."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from pipeassess.assess.criteria.defects import Defects
from pipeassess.assess.criteria.methods import Methods
from pipeassess.assess.line import Line
from pipeassess.assess.pipe.sources import property_text
from pipeassess.model.inputs import PIPE_COLUMNS
from pipeassess.model.quantities.units import SI, UnitSystem
from pipeassess.model.settings.fields import DELIVERY_KEYS, Settings, key_of
from pipeassess.model.settings.setting_types import WallRelative

_PIPE_KEYS = {key_of(name): name for name in PIPE_COLUMNS} | {
    "design_factor": "design_factor",
    "safety_class": "safety_class",
    "axial_stress": "axial_mpa",
    "bending_stress": "bending_mpa",
}


def method_defaults(methods: Methods, origins: Mapping[str, list[str]]) -> list[str]:
    settings, given = methods.settings, methods.settings.given
    factored = any(criterion.takes_sizing for criterion in methods.selected)
    edition_2019 = methods.uses("dnv") and settings.dnv_edition == "2019"
    used = {
        f"method {methods.selected[0].name}": "method" not in given,
        "DNV edition 2004": methods.uses("dnv") and "dnv_edition" not in given,
        "safety class normal": "default" in origins["safety_class"],
        "design factor 0.72": "default" in origins["design_factor"]
        and not all(c.takes_sizing for c in methods.selected),
        "flow stress SMYS + 10 ksi": (methods.uses("modb31g") or methods.uses("rstreng"))
        and "flow_stress" not in given,
        "MFL tool": factored and "tool" not in given,
        "no axial load": origins["axial_stress"]
        == origins["bending_stress"]
        == origins["bending_moment"]
        == ["default"],
        "temperature 20 C": edition_2019 and "temperature" not in given,
        "incidental ratio 1.1": edition_2019 and "incidental_ratio" not in given,
        "no external pressure": edition_2019 and "external_pressure" not in given,
        "no product head": edition_2019 and "product_head" not in given,
    }
    return [text for text, is_used in used.items() if is_used]


def run_defaults(line: Line) -> list[str]:
    given = line.settings.given
    used = {
        "DNV interaction": "interaction" not in given,
        "detection threshold 10 %": not given.keys() & {"detection_threshold", "detection"},
        "POD 90 %": "pod" not in given,
        "reliability model jip": "reliability_model" not in given,
        "target probability by safety class": "target_pof" not in given,
        "distance is a feature's start": "distance_reference" not in given,
        "clock is its centre": "clock_reference" not in given,
        "horizon 10 years": line.growth is not None and "horizon" not in given,
    }
    return method_defaults(line.methods, line.features.origins) + [
        text for text, is_used in used.items() if is_used
    ]


def value_range(values: Any) -> dict[str, float] | None:
    known = np.atleast_1d(values)[~np.isnan(np.atleast_1d(values))]
    return {"min": float(known.min()), "max": float(known.max())} if len(known) else None


def pipe_text(pipe: Defects, name: str, units: UnitSystem) -> str | None:
    span = value_range(getattr(pipe, name))
    if span is None:
        return None
    ends = (property_text(name, v, units) for v in span.values())
    return " to ".join(dict.fromkeys(ends))


def _plain(value: Any) -> Any:
    """A setting as JSON can hold it. A path keeps only its name, so results do not depend on the folder."""
    if isinstance(value, WallRelative):
        return f"{value.value:g}mm" if value.absolute else f"{value.value * 100:g}%"
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, Path):
        return value.name
    if hasattr(value, "model_dump"):
        return None
    return value if value is None or isinstance(value, str | int | float) else str(value)


def settings_record(line: Line, units: UnitSystem = SI) -> dict[str, dict[str, Any]]:
    settings, features = line.settings, line.features
    record = {}
    for name in Settings.model_fields:
        key, value = key_of(name), getattr(settings, name)
        if key in (*DELIVERY_KEYS, "given"):
            continue
        typed, source = settings.given.get(key, (value, "default"))
        if key in _PIPE_KEYS:
            typed, source = (
                pipe_text(features.joint_pipe, _PIPE_KEYS[key], units),
                ", ".join(features.origins[key]) or "not known",
            )
        elif isinstance(value, Path) or key in ("rules", "as_of", "discovery_date"):
            typed = value
        elif key == "method" and key not in settings.given:
            typed = [criterion.name for criterion in line.methods.selected]
        elif key not in settings.given and (stated := features.listing.stated.get(key)):
            typed, source = stated.value, stated.where
        record[key] = {"value": _plain(typed), "source": source}
    record["depth_sizing"] = {"value": features.sizing_basis, "source": "derived"}
    return record
