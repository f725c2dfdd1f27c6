"""The line's probability of failure in plain words."""

from typing import Any

from pipeassess.model.quantities.units import UnitSystem
from pipeassess.writers.common.columns import probability_text


def failure_text(summary: dict[str, Any], units: UnitSystem) -> str:
    risk = summary["probability"]
    if risk["pof"] == 0 and not summary["expected_missed"]:
        return "Not estimated: there is no assessed metal loss to estimate it from."
    if risk["pof"] is None or risk["pof_in_year"] is None:
        return "No probability could be computed for the whole line."
    now, repaired = (probability_text(risk[name]) for name in ("pof_in_year", "pof_in_year_with_repairs"))
    after = f", or {repaired} after the digs due now" if repaired != now else ""
    # Without growth a wall that has not leaked never will.
    what = "Chance of a leak or burst" if summary["growth"] else "Chance of a burst"
    held = risk["held_pressure_mpa"]
    given = (
        f"{units.pressure.show(held)} held and no leak"
        if held
        else "no leak so far (add --operating-pressure)"
    )
    # This figure has no growth in it, so it can be the lower of the two.
    passed = "With no further growth, but counting" if summary["growth"] else "Counting"
    return (
        f"{what} in the coming year: {now}{after}, given {given}. "
        f"{passed} limits that may be passed already: {probability_text(risk['pof'])}."
    )
