"""The pipeline.toml that `init` writes."""

import json
from pathlib import Path
from typing import Any

from pipeassess.model.errors import InputError
from pipeassess.model.settings.fields import OPTION, SETTINGS_VERSION
from pipeassess.model.text import printable
from pipeassess.writers.common.folder import naming_write_errors

_PIPE_EXAMPLES = {
    "od": "610mm",
    "wall": "12.7mm",
    "grade": "X65",
    "smys": "448MPa",
    "smts": "531MPa",
    "maop": "70bar",
}
_OPTIONAL = """
# Criteria. 'pipeassess methods' lists the methods.
# method = ["dnv"]
# safety_class = "normal"        # low, normal, high, very-high
# design_factor = 0.72
# interaction = "dnv"            # dnv, 6t, 3t, none, or such as "1inx6t"

# The tool, from the vendor's specification.
# tool = "mfl"                   # mfl or ut
# depth_tolerance = "10%"
# confidence = "80%"
# detection_threshold = "10%"

# Growth. Without one of these no life is computed.
# growth_rate = "0.3mm/yr"
# installed = 1985
# previous = "earlier_run.xlsx"

# Tables stay below all the plain keys.
# [[sections]]
# start = "1200m"
# end = "1500m"
# safety_class = "high"

# [[repairs]]
# start = "2040.0m"
# end = "2041.5m"
"""


def _quoted(text: object) -> str:
    return json.dumps(printable(text), ensure_ascii=False)


def _toml_value(value: object) -> str:
    return f"[{', '.join(map(_quoted, value))}]" if isinstance(value, list | tuple) else _quoted(value)


def settings_text(survey: dict[str, Any], options: dict[str, Any], columns: dict[str, str]) -> str:
    """`options` and `columns` are the reading options that the user gave."""
    sheet = survey["sheets"][0]
    lines = [
        f"# Settings for {printable(survey['file'])}. Every quantity needs its unit.",
        f"version = {SETTINGS_VERSION}",
    ]
    lines += [f"{key} = {_toml_value(value)}" for key, value in options.items()]
    lines += ["", "# The pipe. A value here overrides the listing, except that a wall column always wins."]
    for key, example in _PIPE_EXAMPLES.items():
        found = sheet["pipe"].get(key)
        if found and found["setting"]:
            lines.append(
                f"{key} = {_quoted(found['setting'])}  # from the {printable(found['source'])}".removesuffix(
                    f"  # from the {OPTION}"
                )
            )
        elif found:
            lines.append(f"# {key} varies in the listing ({found['value']}); leave it unset.")
        elif key in sheet["missing"] or (key == "grade" and "strength" in sheet["missing"]):
            lines.append(
                f'# {key} = "{example}"  # REQUIRED: the listing does not give it, '
                "and this is only an example"
            )
    day = sheet["pipe"].get("inspection_date")
    lines.append(
        f"# inspection_date = {day['value']}  # as the listing says"
        if day
        else "# inspection_date = 2024-05-01"
    )
    lines += [_OPTIONAL, "[columns]" if columns else "# [columns]"]
    lines += [f"{_quoted(name)} = {_quoted(header)}" for name, header in columns.items()]
    # A field may have two columns, as a depth in per cent and in mm has, but a key may stand only once.
    found_headers = {column["field"]: column["header"] for column in reversed(sheet["columns"])}
    lines += [
        f"# {name} = {_quoted(header)}"
        for name, header in reversed(found_headers.items())
        if name not in columns
    ]
    unknown = [
        entry["type"]
        for entry in sheet["row_types"]
        if entry["class"] in ("unknown-anomaly", "unrecognised") and entry["type"]
    ]
    if unknown:
        lines += [
            "",
            "# Types that were not recognised: corrosion, manufacturing, "
            "dent, crack, other, weld, fitting or marker?",
            "# [types]",
        ]
        lines += [f'# {_quoted(text)} = "other"' for text in unknown[:50]]
    return "\n".join(lines) + "\n"


def write_new(path: Path, text: str) -> None:
    if path.exists():
        raise InputError(
            f"{path} already exists, and init never overwrites one. Give --out for another name."
        )
    with naming_write_errors(path), path.open("x", encoding="utf-8") as file:
        file.write(text)
