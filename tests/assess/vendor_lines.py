"""Synthetic listings with a vendor's own figures, which are worked out here without the product."""

from math import sqrt

import numpy as np
import pandas as pd

from pipeassess._engine.inputs import read_inputs
from pipeassess.assess.criteria.methods import Methods
from pipeassess.assess.evidence.vendor.check import check_vendor_pressures
from pipeassess.assess.features.placing import place_features
from pipeassess.model.notes import Notes
from pipeassess.model.quantities.units import SI
from pipeassess.readers.side.settings_file import load_settings
from tests import plain

OD, WALL, SMYS, SMTS, MAOP = 508.0, 9.5, 358.53, 455.05, 7.0
TRUE_PIPE = {"od": "508mm", "wall": "9.5mm", "grade": "X52", "maop": "7MPa"}
HEADERS = {"burst": "Burst pressure [MPa]", "safe": "Safe pressure [MPa]", "erf": "ERF"}


def burst(method, length, ratio, wall, smys, rng):
    z = length**2 / (OD * wall)
    if method == "b31g":
        left = (1 - 2 * ratio / 3) / (1 - 2 * ratio / 3 / sqrt(1 + 0.8 * z)) if z <= 20 else 1 - ratio
        return 1.1 * smys * 2 * wall / OD * left
    if method == "dnv":
        return 2 * wall * SMTS / (OD - wall) * (1 - ratio) / (1 - ratio / sqrt(1 + 0.31 * z))
    if method == "area":
        return plain.modified_b31g(
            length * rng.uniform(0.4, 1), ratio * rng.uniform(0.45, 0.9), OD, wall, smys
        )
    flow = {"modb31g": smys + 68.94757, "1.1smys": 1.1 * smys, "mean": (smys + SMTS) / 2}[method]
    return plain.modified_b31g(length, 0.85 * ratio, OD, wall, flow - 68.94757)


def vendor_line(
    *figures, method="modb31g", wall=WALL, smys=SMYS, factor=0.72, at=MAOP, added=0, cap=False, digits=3,
    count=120, seed=0,
):  # fmt: skip
    """`wall`, `smys`, `factor` and `at` are what the vendor used: one value, or one for each feature."""
    rng = np.random.default_rng(seed)
    depth = np.clip(8 + rng.exponential(15, count), 0, 70).round()
    length = np.clip(rng.lognormal(3.8, 0.9, count), 8, 900).round()
    wall, smys = np.broadcast_to(wall, count), np.broadcast_to(smys, count)
    sizes = zip(length, depth / 100 + added, wall, smys, strict=True)
    bursts = np.array([burst(method, *size, rng) for size in sizes])
    safe = factor * (np.minimum(bursts, 2 * smys * wall / OD) if cap else bursts)
    values = {"burst": bursts, "safe": safe, "erf": at / safe}
    columns = {"distance [m]": 12.0 * np.arange(count) + 3, "depth [%]": depth, "length [mm]": length}
    return pd.DataFrame(columns | {HEADERS[name]: values[name].round(digits) for name in figures})


def part(inside, outside, start=40, end=60, count=120):
    return np.where((np.arange(count) >= start) & (np.arange(count) < end), inside, outside)


def checked(listing, **options):
    """The check, and the warnings that it gave."""
    settings = load_settings(None, TRUE_PIPE | options)[0]
    read = read_inputs(listing, settings, None).listing
    features, notes = place_features(read, settings, Methods(settings).needs(), SI, Notes()), Notes()
    return check_vendor_pressures(features, settings, notes).check, notes.warnings
