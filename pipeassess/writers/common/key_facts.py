"""The labelled lines under the verdict: what to hold, what to do, and what it rests on."""

from collections import Counter
from typing import Any

from pipeassess.model.quantities.units import UnitSystem
from pipeassess.model.results import Assessment
from pipeassess.model.text import count_of, first_few
from pipeassess.writers.common.probability_text import failure_text

_TYPES_SHOWN = 4
_INTERVALS_SHOWN = (1, 3, 5, 7, 10, 15, 20)


def pressure_facts(assessment: Assessment) -> dict[str, str]:
    summary, show = assessment.summary, assessment.units.pressure.show
    safe, held = summary["line_safe_pressure_mpa"], summary["restricted_pressure_mpa"]
    maop = assessment.shown_settings["maop"]["value"]
    if held is None:
        cause = (
            "a detected feature"
            if summary["governed_by"] == "detected"
            else "a defect that could have been missed"
        )
        text = f"{maop}, the MAOP; the safe pressure is {show(safe)}, set by {cause}."
        collapses = (summary["subsea"] or {}).get("joints_failing_collapse")
        return {
            "Burst allows" if collapses else "May run at": text
            + " Review items are not rated." * bool(summary["review_items"])
        }
    basis = summary["restricted_pressure_basis"].rstrip(".")
    until = " until the digs are done" * bool(summary["digs"]["immediate"] + summary["digs"]["repair"])
    shown = assessment.units.pressure.show_at_most(held)
    text = f"{shown} or less{until} (MAOP {maop}): {basis[0].lower()}{basis[1:]}."
    if not held:
        text = f"No pressure: shut in until the digs are done. The basis is {basis}."
    elif safe == 0:
        text += " A safe pressure of 0 means too deep for the method to rate, not a burst pressure of 0."
    elif safe < held:
        text += f" With its safety factors the method itself allows {show(safe)}."
    return {"Hold at": text}


def _sizing_facts(sizing: dict[str, Any], calibrated: bool) -> dict[str, str]:
    reported, allowed = (
        count_of(sizing[key], "dig") for key in ("digs_at_reported_depth", "digs_with_allowance")
    )
    remedy = (
        "Digs over a wider range of depths" if calibrated else "Ten field depths (--digs FILE --calibrate)"
    )
    facts = {
        "As reported": f"{reported} needed now at the reported depths.",
        "With sizing": f"{allowed} with the allowance for {sizing['basis']}. {remedy} could narrow the gap.",
    }
    if sizing["digs_by_vendor"] is not None:
        facts["By the vendor"] = f"{count_of(sizing['digs_by_vendor'], 'dig')} by the vendor's own figures."
    return facts


def _review_text(summary: dict[str, Any]) -> str:
    types = [
        f"{count:,} {name}"
        for name, count in sorted(summary["review_types"].items(), key=lambda item: -item[1])
    ]
    more = f", and {count_of(len(types) - _TYPES_SHOWN, 'other type')}" * (len(types) > _TYPES_SHOWN)
    return f"{', '.join(types[:_TYPES_SHOWN])}{more}. Fill in review.csv and give it back as --decisions."


def _rules_text(assessment: Assessment) -> str:
    names = "; ".join(its["name"] for its in assessment.summary["rules"]["sets"])
    digs = Counter(assessment.tables["dig_list"]["rule"].drop_null().to_pylist())
    met = first_few((f"{count:,} by {paragraph}" for paragraph, count in digs.most_common()), 3)
    return f"{names}. {f'Digs: {met}' if met else 'No rule asks for a dig'}; no claim of compliance."


def _collapse_text(summary: dict[str, Any], units: UnitSystem) -> str:
    least_mpa, held_mpa = summary["minimum_internal_pressure_mpa"], summary["restricted_pressure_mpa"]
    if not summary["subsea"]["joints_checked"]:
        return "Not checked."
    if least_mpa > summary["pipe"]["maop_mpa"]["min"]:
        return "No internal pressure up to the MAOP passes the collapse check everywhere."
    if not least_mpa:
        return "The line may be emptied."
    text = f"Keep at least {units.pressure.show_at_least(least_mpa)} inside."
    if held_mpa is not None and least_mpa > held_mpa:
        text += (
            " That is above the pressure to hold, so no pressure passes both: get specialist advice first."
        )
    return text


def _life_text(growth: dict[str, Any]) -> str:
    again = growth["reinspection"]
    when = f"by {again['date']}" if again["date"] else f"within {again['years']:.1f} years"
    shown = [
        one for one in again["intervals"] if one["digs"] is not None and one["years"] in _INTERVALS_SHOWN
    ]
    needs = ", ".join(f"{one['digs']:,} for {count_of(one['years'], 'year')}" for one in shown)
    return (
        f"Growth: {growth['basis']}. The planned digs buy a re-inspection {when}, set by {again['set_by']}."
        + f" Digs that each interval needs, by life alone: {needs}." * bool(needs)
    )


def _comparison_text(comparison: dict[str, Any], units: UnitSystem) -> str:
    joints = comparison["significant_joints"]
    aligned = f"{comparison['welds_aligned']:,} of {comparison['previous_welds']:,} welds aligned"
    source = aligned if comparison["welds"] else "The listing's own earlier depths,"
    return (
        f"{source} over {comparison['years']:.1f} years; {comparison['matched']:,} features matched, "
        f"{comparison['new']:,} new, {comparison['not_seen_again']:,} not seen again"
        + (f", {comparison['not_compared']:,} not compared" if comparison["not_compared"] else "")
        + (
            f". Mean growth {units.rate.show(comparison['mean_rate_mm_yr'])}; "
            f"significant in {count_of(len(joints), 'joint')}"
        )
        + (f" ({first_few(joints)})." if joints else ".")
    )


def _tool_text(check: dict[str, Any]) -> str:
    spread = (
        f"; bias {check['bias_pct']:+.1f} %, scatter {check['scatter_pct']:.1f} % of the wall"
        if check["digs"] > 1
        else ""
    )
    return (
        f"Specification {check['specification']}: "
        f"{check['within_tolerance']} of {count_of(check['digs'], 'dig')} within tolerance{spread}."
    )


def key_facts(assessment: Assessment) -> dict[str, str]:
    summary, shown = assessment.summary, assessment.shown_settings
    statuses = ", ".join(f"{count:,} {status}" for status, count in summary["counts"].items() if count)
    strengths = "".join(
        f", {key.upper()} {shown[key]['value']}" for key in ("smys", "smts") if shown[key]["value"]
    )
    methods = first_few((method["name"] for method in summary["methods"] if method["governs"]), 12)
    facts = {
        **pressure_facts(assessment),
        **(_sizing_facts(summary["sizing"], assessment.settings.calibrate) if summary["sizing"] else {}),
        **({"Rules": _rules_text(assessment)} if summary["rules"] else {}),
        "Features": f"{statuses}. About {summary['expected_missed']:,.0f} more were probably missed."
        if statuses
        else "The listing has none.",
        **({"Review": _review_text(summary)} if summary["review_items"] else {}),
        "Pipe": (
            f"{shown['od']['value']} x {shown['wall']['value']}{strengths}; "
            f"{methods}, class {shown['safety_class']['value']}."
        ),
        "Failure": failure_text(summary, assessment.units),
        "Life": "No life was computed: give --growth-rate, --installed or --previous.",
    }
    if summary["growth"]:
        facts["Life"] = _life_text(summary["growth"])
    if summary["minimum_internal_pressure_mpa"] is not None:
        facts["Collapse"] = _collapse_text(summary, assessment.units)
    if summary["decisions"]:
        facts["Decisions"] = (
            ", ".join(f"{count:,} {state}" for state, count in summary["decisions"].items()) + "."
        )
    if summary["comparison"]:
        facts["Previous run"] = _comparison_text(summary["comparison"], assessment.units)
    if summary["tool_check"]:
        facts["Tool check"] = _tool_text(summary["tool_check"])
    return facts
