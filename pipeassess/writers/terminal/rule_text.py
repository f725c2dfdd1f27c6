"""The working of the response rules, for `explain`."""

from typing import Any

from pipeassess.model.responses.rules import ConditionWorking, RuleWorking

_HOLDS = {
    "yes": "holds",
    "no": "does not hold",
    "assumed": "taken at its worst",
    "unknown": "cannot be checked",
}


def rule_lines(workings: list[RuleWorking]) -> list[tuple[str, str]]:
    """A met rule shows every condition; any other, only those that keep it from being met."""
    lines = []
    for working in workings:
        shown = [one for one in working.conditions if working.met or one.holds in ("no", "unknown")]
        heading = f"{working.text}. {working.outcome[0].upper()}{working.outcome[1:]}".removeprefix(". ")
        lines += [(working.paragraph, heading), *(("", _condition_line(one)) for one in shown)]
    return lines


def _condition_line(one: ConditionWorking) -> str:
    return f"  {one.condition}: {one.value} (the rule asks {one.limit}): {_HOLDS[one.holds]}"


def rule_record(workings: list[RuleWorking]) -> list[dict[str, Any]]:
    return [one._asdict() | {"conditions": [line._asdict() for line in one.conditions]} for one in workings]
