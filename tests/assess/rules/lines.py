"""Synthetic listings with one feature in each joint, in either unit system."""

from math import acos, exp, pi, sqrt

import pandas as pd

import pipeassess
from tests.support import PSI

OD, WALL, SMYS = 24, 0.375, 52_000
RUN = "2024-01-31"
SETTLED = {"hca": True, "class_location": 1, "uprated": False, "crossing": False, "seam": "lf-erw"}
PIT = {"type": "corrosion", "depth": 20, "length": 1.0, "width": 1.0, "clock": "6:00"}
DENT = {"type": "dent", "length": 40.0, "width": 12.0, "clock": "12:00"}
CRACK = {"type": "crack", "depth": 30, "length": 2.0, "clock": "6:00"}
JOINT_FT, MIDDLE_FT = 40, 20


def folias(length, od=OD):
    z = length**2 / (od * WALL)
    return sqrt(1 + 0.6275 * z - 0.003375 * z * z) if z <= 50 else 3.3 + 0.032 * z


def burst_psi(depth, length, od=OD):
    """Modified B31G."""
    loss = 0.85 * depth / 100
    return (SMYS + 10_000) * 2 * WALL / od * (1 - loss) / (1 - loss / folias(length, od))


def ln_sec_psi(depth, length, charpy_ftlb=13):
    flow, effective, ratio = SMYS + 10_000, pi * length / 4, depth / 100
    x = 12 * charpy_ftlb / 0.124 * pi * 30e6 / (8 * effective / 2 * flow**2)
    return 2 * WALL / OD * flow * (1 - ratio) / (1 - ratio / folias(effective)) * 2 / pi * acos(exp(-x))


def listing(features, system="us"):
    """Sizes are in inches, `depth` in per cent, and `at` in feet from the weld. The seam is at 9:00."""
    far, small, (per_foot, per_inch) = ("ft", "in", (1, 1)) if system == "us" else ("m", "mm", (0.3048, 25.4))
    rows = []
    for number, feature in enumerate([*features, None]):
        rows.append({f"distance [{far}]": number * JOINT_FT * per_foot, "type": "girth weld"})
        for one in feature if isinstance(feature, list) else [feature] if feature else []:
            sizes = {"length": "length", "width": "width", "dent": "dent depth"}
            rows.append(
                {
                    f"distance [{far}]": (number * JOINT_FT + one.get("at", MIDDLE_FT)) * per_foot,
                    "type": one["type"],
                    "depth [%]": one.get("depth"),
                    "clock": one.get("clock"),
                    "seam position": one.get("seam", "9:00"),
                    "comment": one.get("comment"),
                    **{
                        f"{h} [{small}]": one[k] * per_inch
                        for k, h in sizes.items()
                        if one.get(k) is not None
                    },
                }
            )
    return pd.DataFrame(rows)


def run(rules, *features, system="us", od=OD, maop=800, **options):
    """`maop` is in psi. An option of None is left unset."""
    us = system == "us"
    pipe = {
        "od": f"{od}in" if us else f"{od * 25.4}mm",
        "wall": f"{WALL}in" if us else f"{WALL * 25.4}mm",
        "smys": f"{SMYS}psi" if us else f"{SMYS * PSI}MPa",
        "maop": f"{maop}psi" if us else f"{maop * PSI}MPa",
    }
    chosen = pipe | SETTLED | {"rules": rules, "inspection_date": RUN} | options
    return pipeassess.run(listing(features, system), **{k: v for k, v in chosen.items() if v is not None})


def rows(result):
    """In listing order, with None for an empty cell and dates as text."""
    table = result.features.sort_values("source_row")
    if "respond_by" in table:
        table["respond_by"] = [None if pd.isna(day) else str(day)[:10] for day in table.respond_by]
    return list(table.astype(object).where(table.notna(), None).itertuples())


def rule_of(rules, feature, **options):
    return rows(run(rules, feature, **options))[0].rule
