"""Independent, plainly written calculations that the product is compared with."""

from itertools import combinations
from math import ceil, pi, sqrt
from typing import NamedTuple


class Box(NamedTuple):
    start: float
    length: float
    angle: float
    depth: float  # per cent
    width: float = 50
    surface: str = "EXT"
    wall: float = 12.7
    std: float = 0.08


def dnv_safe(length, ratio, std, od=610, wall=12.7, smts=531):
    """Part A, 2004, class normal, relative sizing."""
    held = min(std, 0.16)
    gamma_d = 1 + 4.6 * held - 13.9 * held**2
    epsilon_d = 0 if held <= 0.04 else -1.33 + 37.5 * held - 104.2 * held**2
    x = gamma_d * (ratio + epsilon_d * std)
    if x >= 1 or ratio > 0.85 + 1e-7:
        return 0.0
    return 0.74 * 2 * wall * smts / (od - wall) * (1 - x) / (1 - x / sqrt(1 + 0.31 * length**2 / (od * wall)))


def modified_b31g(length, loss, od=610, wall=12.7, smys=448):
    z = length**2 / (od * wall)
    folias = sqrt(1 + 0.6275 * z - 0.003375 * z * z) if z <= 50 else 0.032 * z + 3.3
    return (smys + 68.94757) * 2 * wall / od * (1 - loss) / (1 - loss / folias)


def _turn(first, second):
    return abs((first - second + 180) % 360 - 180)


def _groups(boxes, od):
    def half(box):
        return box.width / (pi * od) * 180

    groups = [{index} for index in range(len(boxes))]
    for (i, a), (j, b) in combinations(enumerate(boxes), 2):
        wall = max(a.wall, b.wall)
        along = max(a.start, b.start) - min(a.start + a.length, b.start + b.length)
        if along <= 2 * sqrt(od * wall) and _turn(a.angle, b.angle) - half(a) - half(b) <= 360 * sqrt(
            wall / od
        ):
            joined = [group for group in groups if i in group or j in group]
            groups = [group for group in groups if group not in joined] + [set().union(*joined)]
    return groups


def _pieces(boxes, members):
    pieces = []
    for index in sorted(members, key=lambda index: boxes[index].start):
        box = boxes[index]
        if pieces and box.start <= pieces[-1]["end"]:
            pieces[-1]["members"].append(index)
            pieces[-1]["end"] = max(pieces[-1]["end"], box.start + box.length)
        else:
            pieces.append({"start": box.start, "end": box.start + box.length, "members": [index]})
    for piece in pieces:
        held = [boxes[index] for index in piece["members"]]
        sides = (
            max((box.depth for box in held if box.surface == side), default=0) for side in ("INT", "EXT")
        )
        piece |= {"ratio": min(sum(sides) / 100, 1), "std": max(box.std for box in held)}
    return pieces


def with_interaction(boxes, od=610):
    """Each box's safe pressure by DNV's projection lines, trying every run on every line."""
    safe = [dnv_safe(box.length, box.depth / 100, box.std, od, box.wall) for box in boxes]
    for group in _groups(boxes, od):
        thickest = max(boxes[index].wall for index in group)
        spacing = 360 * sqrt(thickest / od)
        for line in range(ceil(360 / spacing)):
            taken = [
                i
                for i in group
                if _turn(boxes[i].angle, line * spacing) <= spacing + boxes[i].width / (pi * od) * 180
            ]
            pieces = _pieces(boxes, taken)
            for first in range(len(pieces)):
                for last in range(first, len(pieces)):
                    if last > first and pieces[last]["start"] - pieces[last - 1]["end"] > 2 * sqrt(
                        od * thickest
                    ):
                        break
                    run = pieces[first : last + 1]
                    members, length = (
                        [i for piece in run for i in piece["members"]],
                        run[-1]["end"] - run[0]["start"],
                    )
                    ratio, std = (
                        sum(p[key] * (p["end"] - p["start"]) for p in run) / length
                        for key in ("ratio", "std")
                    )
                    pressure = dnv_safe(length, ratio, std, od, min(boxes[index].wall for index in members))
                    for index in members:
                        safe[index] = min(safe[index], pressure)
    return safe
