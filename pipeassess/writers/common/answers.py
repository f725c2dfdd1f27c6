"""An assessment's answers in plain words, the same in the terminal and in both reports."""

from typing import Any

from pipeassess.model.quantities.units import UnitSystem
from pipeassess.model.results import Assessment
from pipeassess.model.text import count_of, first_few
from pipeassess.writers.common.columns import probability_text

VERDICTS = {"not_fit": "Not fit for MAOP", "needs_review": "Needs review", "fit": "Fit for MAOP"}
CAUTION = (
    "These results support an engineer's judgement and do not replace it. They rest on the vendor's "
    "sizing, cover blunt metal loss only, and are not certified against any standard. Real pipes have "
    "burst below such predictions."
)


def title_of(assessment: Assessment) -> str:
    listing = assessment.summary["listing"]
    return assessment.settings.report.title or listing["pipeline"] or listing["name"]


def source_of(summary: dict[str, Any]) -> str:
    listing = summary["listing"]
    sheet, day = listing["sheet"], listing["inspection_date"]
    return listing["name"] + (f", sheet {sheet}" if sheet else "") + (f", run of {day}" if day else "")


def verdict_text(assessment: Assessment) -> tuple[str, str]:
    summary, counts = assessment.summary, assessment.summary["counts"]
    urgent, scheduled = summary["digs"]["immediate"] + summary["digs"]["repair"], summary["digs"]["scheduled"]
    later = (
        f" {count_of(scheduled, 'dig')} due within {count_of(assessment.settings.horizon, 'year')}."
        if scheduled
        else ""
    )
    if summary["verdict"] == "not_fit" and urgent:
        detail = f"{count_of(urgent, 'dig')} needed now, {summary['digs']['immediate']:,} immediate."
    elif summary["verdict"] == "not_fit":
        detail = "A defect small enough to be missed would not hold the MAOP."
    elif summary["verdict"] == "needs_review":
        open_items = (
            f"{count_of(counts['review'], 'item')} cannot be judged by these methods"
            if counts["review"]
            else "some of the line could not be judged"
        )
        detail = f"No assessed metal loss fails at MAOP, but {open_items}."
    else:
        detail = (
            "All assessed metal loss holds the MAOP."
            if counts["ok"] + counts["scheduled"]
            else "The listing has no unrepaired anomalies."
        )
    return VERDICTS[summary["verdict"]], detail + later


def _pressure_text(assessment: Assessment) -> str:
    summary, show = assessment.summary, assessment.units.pressure.show
    cause = (
        "set by a detected feature"
        if summary["governed_by"] == "detected"
        else "set by a defect that could have been missed"
    )
    text = (
        f"{show(summary['allowed_pressure_mpa'])} against an MAOP of "
        f"{assessment.shown_settings['maop']['value']}"
    )
    if summary["allowed_pressure_mpa"] < summary["line_safe_pressure_mpa"]:
        text = (
            f"{show(summary['allowed_pressure_mpa'])}, the MAOP; "
            f"the safe pressure is {show(summary['line_safe_pressure_mpa'])}"
        )
    text += f", {cause}."
    if summary["line_safe_pressure_mpa"] == 0:
        after = assessment.tables["dig_list"]["line_safe_pressure_after_mpa"].to_pylist()
        digs = next((rank for rank, pressure in enumerate(after, 1) if pressure > 0), None)
        text += (
            f" The methods allow no pressure until {count_of(digs, 'dig')} "
            f"{'is' if digs == 1 else 'are'} done."
            if digs
            else ""
        )
    return text + (" Review items are not rated." if summary["counts"]["review"] else "")


def _comparison_text(comparison: dict[str, Any], units: UnitSystem) -> str:
    joints = comparison["significant_joints"]
    return (
        f"{comparison['welds_aligned']:,} of {comparison['previous_welds']:,} welds aligned over "
        f"{comparison['years']:.1f} years; {comparison['matched']:,} features matched, "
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
    summary, shown, risk = assessment.summary, assessment.shown_settings, assessment.summary["probability"]
    statuses = ", ".join(f"{count:,} {status}" for status, count in summary["counts"].items() if count)
    strengths = "".join(
        f", {key.upper()} {shown[key]['value']}" for key in ("smys", "smts") if shown[key]["value"]
    )
    methods = first_few((method["name"] for method in summary["methods"] if method["governs"]), 12)
    facts = {
        "May run at": _pressure_text(assessment),
        "Features": f"{statuses}. About {summary['expected_missed']:,.0f} more were probably missed."
        if statuses
        else "The listing has none.",
        "Pipe": (
            f"{shown['od']['value']} x {shown['wall']['value']}{strengths}; "
            f"{methods}, class {shown['safety_class']['value']}."
        ),
        "Failure": "No probability could be computed for the whole line.",
        "Life": "No life was computed: give --growth-rate, --installed or --previous.",
    }
    if risk["pof"] == 0 and not summary["expected_missed"]:
        facts["Failure"] = "Not estimated: there is no assessed metal loss to estimate it from."
    elif risk["pof"] is not None:
        per_km = f"; {probability_text(risk['per_km'])} per km" if risk["per_km"] is not None else ""
        bounds = " to ".join(
            dict.fromkeys(probability_text(risk[name]) for name in ("pof_correlated", "pof"))
        )
        facts["Failure"] = (
            f"Annual probability {bounds}{per_km}. "
            f"{count_of(risk['features_above_target'], 'feature')} above the target of {risk['target']:.0e}."
        )
    if growth := summary["growth"]:
        again = growth["reinspection"]
        when = f"by {again['date']}" if again["date"] else f"within {again['years']:.1f} years"
        facts["Life"] = (
            f"Growth: {growth['basis']}. With the digs done, re-inspect {when}, set by {again['set_by']}."
        )
    if summary["comparison"]:
        facts["Previous run"] = _comparison_text(summary["comparison"], assessment.units)
    if summary["tool_check"]:
        facts["Tool check"] = _tool_text(summary["tool_check"])
    return facts


def row_account_text(account: dict[str, Any]) -> str:
    reasons = ", ".join(f"{count:,} {reason}" for reason, count in account["skipped_reasons"].items())
    return (
        f"{account['rows_read']:,} rows = {account['anomalies']:,} anomalies + {account['welds']:,} welds + "
        f"{account['fittings_and_markers']:,} fittings and markers + {account['skipped']:,} skipped"
        + (f" ({reasons})" if reasons else "")
    )


def setting_rows(assessment: Assessment) -> list[tuple[str, str, str]]:
    def text(value: Any) -> str:
        if isinstance(value, dict):
            return ", ".join(f"{key} = {text(item)}" for key, item in value.items())
        return "; ".join(map(text, value)) if isinstance(value, list) else str(value)

    return [
        (key, text(entry["value"]), entry["source"])
        for key, entry in assessment.shown_settings.items()
        if entry["value"] not in (None, [], {})
    ]
