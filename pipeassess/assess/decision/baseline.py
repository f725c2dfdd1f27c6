"""Which findings a baseline excuses: those that it held too, and that are no worse in any measure."""

from bisect import bisect_left
from typing import Any

from pipeassess.assess.features.mentions import names_new_damage
from pipeassess.assess.features.sizes import grown_sizes
from pipeassess.model.flags import REVIEW_FLAGS, Status
from pipeassess.model.responses.decisions import RECORDED_SIZES

Row = dict[str, Any]
_SAME_PLACE_M, _SAME_CLOCK_MINUTES = 0.1, 30
# A change smaller than these is rounding.
_WEAKER, _SOONER_YEARS, _LIKELIER, _NEGLIGIBLE_POF = 0.99, 0.05, 2.0, 1e-6


def _lower(now: Row, before: Row, name: str, per: str = "") -> bool:
    """Whether a capacity fell, or can no longer be stated."""
    if before.get(name) is None:
        return False
    return now[name] is None or now[name] / now.get(per, 1) < _WEAKER * before[name] / before.get(per, 1)


def _sooner(now: Row, before: Row) -> bool:
    for name in ("respond_by", "due_date"):
        if now[name] and before.get(name) and (before[name] - now[name]).days > _SOONER_YEARS * 365:
            return True
    if now["respond_by"] and not before.get("respond_by"):
        return True
    # A life also shortens as the date of the verdict moves on, so dates are the better measure.
    undated = not (now["due_date"] and before["due_date"])
    lives = now["years_to_limit"], before["years_to_limit"]
    return undated and None not in lives and lives[0] < lives[1] - _SOONER_YEARS


def _nearer_collapse(now: Row, before: Row) -> bool:
    usage = now.get("collapse_usage") or 0
    return usage > 1 and usage * _WEAKER > (before.get("collapse_usage") or 0)


def feature_is_worse(now: Row, before: Row) -> bool:
    new_doubts = {*REVIEW_FLAGS, "overdue"} & now["doubts"] - before["doubts"]
    return bool(
        Status[now["status"].upper()] < Status[before["status"].upper()]
        or new_doubts
        or now["type"] != before["type"]
        or names_new_damage(now["comment"], before["comment"])
        or grown_sizes(now, before)
        or any((now[name] is None) != (before.get(name) is None) for name in RECORDED_SIZES)
        or any(_lower(now, before, name, "maop_mpa") for name in ("safe_pressure_mpa", "burst_pressure_mpa"))
        or _lower(now, before, "collapse_mpa")
        or _nearer_collapse(now, before)
        or now["maop_mpa"] * _WEAKER > before["maop_mpa"]
        or any(
            before[name] is not None and (now[name] or 0) > max(_LIKELIER * before[name], _NEGLIGIBLE_POF)
            for name in ("pof_burst", "pof_leak")
        )
        or _sooner(now, before)
    )


def joint_is_worse(now: Row, before: Row) -> bool:
    return _lower(now, before, "undetected_safe_mpa", "maop_mpa") or _nearer_collapse(now, before)


def _minutes_apart(first: str | None, second: str | None) -> int:
    if not first or not second:
        return 0 if first == second else 360
    turn = (int(first[:2]) - int(second[:2])) * 60 + int(first[3:]) - int(second[3:])
    return abs((turn + 360) % 720 - 360)


def new_or_worse(findings: list[Row], earlier: list[Row], by_previous_id: bool) -> list[Row]:
    """Each earlier finding excuses one of today's: that of the same match, else the nearest."""
    placed = sorted(
        (row for row in earlier if row["distance_m"] is not None), key=lambda row: row["distance_m"]
    )
    distances, by_id = [row["distance_m"] for row in placed], {row["feature_id"]: row for row in earlier}
    pairs = []
    for index, row in enumerate(findings):
        if by_previous_id and row["previous_feature_id"]:
            candidates = [(0.0, by_id.get(row["previous_feature_id"]))]
        elif row["distance_m"] is None:
            namesake = by_id.get(row["feature_id"])
            candidates = [(0.0, namesake)] if namesake and namesake["distance_m"] is None else []
        else:
            near = placed[
                bisect_left(distances, row["distance_m"] - _SAME_PLACE_M) : bisect_left(
                    distances, row["distance_m"] + _SAME_PLACE_M
                )
            ]
            turns = ((_minutes_apart(row["clock"], other["clock"]), other) for other in near)
            candidates = [
                (round(abs(other["distance_m"] - row["distance_m"]), 3) + turn / 300, other)
                for turn, other in turns
                if turn <= _SAME_CLOCK_MINUTES
            ]
        pairs += [
            (apart, feature_is_worse(row, other), index, id(other))
            for apart, other in candidates
            if other and other["kind"] == row["kind"]
        ]
    worse: dict[int, bool] = {}
    used = set()
    for _, is_worse, index, other_id in sorted(pairs):
        if index not in worse and other_id not in used:
            worse[index] = is_worse
            used.add(other_id)
    return [row for index, row in enumerate(findings) if worse.get(index, True)]
