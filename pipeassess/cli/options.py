"""Every option once, in groups that the commands share. Values stay text here; the settings validate them."""

import inspect
from collections.abc import Callable
from typing import Any, TypeVar

import typer
from typer.core import TyperCommand

Command = TypeVar("Command", bound=Callable[..., None])
_REPEATED = ("method", "column", "format", "rules", "ignore")

# Group -> option -> (placeholder, help). A switch has no placeholder.
GROUPS: dict[str, dict[str, tuple[str, str]]] = {
    "Pipe": {
        "pipeline": (
            "FILE",
            "Settings file. Default: <listing>.toml, else pipeline.toml beside the listing.",
        ),
        "od": ("LENGTH", "Outside diameter, such as 24in or 610mm."),
        "wall": ("LENGTH", "Wall thickness. A wall column in the listing wins."),
        "grade": ("GRADE", "API 5L grade, such as X65 or L450."),
        "smys": ("STRESS", "Specified minimum yield strength, such as 448MPa or 65ksi."),
        "smts": ("STRESS", "Specified minimum tensile strength."),
        "maop": ("PRESSURE", "Maximum allowable operating pressure, such as 70bar or 1025psi."),
        "design_factor": ("NUMBER", "Default 0.72."),
        "axial_stress": ("STRESS", "Longitudinal stress; compression is negative, such as -200MPa."),
        "bending_stress": ("STRESS", "Bending stress at the extreme fibre."),
        "bending_moment": ("MOMENT", "Bending moment, such as 250kNm."),
        "charpy": ("ENERGY", "Full-size Charpy energy, for cracks, such as 20J or 15ftlb."),
    },
    "Criteria": {
        "method": ("NAME", "Repeat or comma-separate, or all. Default dnv; modb31g under built-in rules."),
        "safety_class": ("CLASS", "low, normal (default), medium, high or very-high."),
        "dnv_edition": ("YEAR", "2004 (default) or 2019."),
        "flow_stress": ("RULE", "For modb31g and rstreng: smys+10ksi (default), 1.1smys or mean."),
        "temperature": ("DEGREES", "For the 2019 edition's derating, such as 75C."),
        "incidental_ratio": ("NUMBER", "For the 2019 edition. Default 1.1."),
        "external_pressure": ("PRESSURE", "Checks collapse. The 2019 edition also credits it."),
        "product_head": ("PRESSURE", "For the 2019 edition."),
        "interaction": ("RULE", "dnv (default), bs7910, 6t, 3t, none, or AXIALxCIRC such as 1inx6t."),
        "profiles": ("FILE", "Depth profiles by feature_id."),
    },
    "Response": {
        "rules": ("NAME|FILE", "49cfr195, 49cfr192, b31.8s or your own TOML file. May be repeated."),
        "discovery_date": ("DATE", "Deadlines run from it. Default: the run's date."),
        "decisions": ("FILE", "The engineer's decisions: review.csv, filled in."),
    },
    "Subsea": {
        "water_depth": ("DISTANCE", "Such as 410m. Checks collapse and propagation."),
        "min_internal_pressure": ("PRESSURE", "The least that the line always holds. Default 0."),
        "ovality": ("SHARE", "(Dmax - Dmin)/D, such as 1.5%."),
        "fabrication": ("KIND", "seamless, erw, uo or uoe."),
    },
    "Tool": {
        "tool": ("KIND", "mfl (default) or ut."),
        "depth_tolerance": ("SIZE", "Such as 10% (default for mfl) or 0.5mm (default for ut)."),
        "add_tolerance": ("", "Assess depth plus tolerance, by methods with no allowance of their own."),
        "confidence": ("SHARE", "Of the tolerance. Default 80%."),
        "depth_std": ("SIZE", "Standard deviation of depth/wall, such as 0.08, in place of a tolerance."),
        "detection_threshold": ("SHARE", "Default 10% of the wall."),
        "pod": ("SHARE", "Probability of detection at the threshold. Default 90%."),
        "digs": ("FILE", "Field depths by feature_id, to check the tool."),
        "calibrate": ("", "Apply the digs' bias and scatter to the other features."),
    },
    "Probability": {
        "reliability_model": ("MODEL", "jip (default), netto-fe or lognormal."),
        "target_pof": ("NUMBER", "Annual target, such as 1e-4. Default: by safety class."),
        "operating_pressure": ("PRESSURE", "The highest pressure that the line has recently held."),
        "hydrotest_pressure": ("PRESSURE", "A test that the pipe survived with today's defects."),
        "relief_pressure": ("PRESSURE", "The most that a relief valve lets the line see."),
    },
    "Time": {
        "inspection_date": ("DATE", "Such as 2022-02-23."),
        "as_of": ("DATE", "Grow the features to this date, or today, and judge them there."),
        "growth_rate": ("RATE", "Such as 0.3mm/yr or 10mpy."),
        "growth_std": ("RATE", "Standard deviation of the rate."),
        "length_growth_rate": ("RATE", "Growth in length, such as 2mm/yr."),
        "installed": ("YEAR", "Year or date; growth is then depth over age."),
        "soil": ("SOIL", "Power-law growth: clay, clay-loam, sandy-clay-loam or average."),
        "horizon": ("YEARS", "Default 10."),
    },
    "Previous run": {
        "previous": ("FILE", "An earlier listing of the same line, to measure growth."),
        "previous_sheet": ("NAME", "Its sheet. Given alone, a sheet of the same workbook."),
        "previous_date": ("DATE", "Its date."),
        "previous_depth_tolerance": ("SIZE", "Its depth tolerance."),
        "growth_basis": ("BASIS", "estimated (default), or measured for plain pit-to-pit rates."),
        "remove_depth_bias": ("", "Remove a depth bias between the runs, and report it."),
    },
    "Input": {
        "sheet": ("NAME", "The workbook's sheet."),
        "column": ("FIELD=HEADER", "Name a column, such as 'depth=Tiefe [%]'. May be repeated."),
        "depth_unit": ("UNIT", "percent, fraction, mm or in."),
        "decimal": ("MARK", "point or comma, where 1,234 could be either."),
        "encoding": ("NAME", "Of a text file, such as cp1251."),
        "vendor_method": ("NAME", "The method behind the vendor's ERF."),
        "ignore": ("NAME", "A column, sheet or failed check that you found harmless. May be repeated."),
    },
    "Output": {
        "out": ("DIR", "Default: <listing stem>-assessment."),
        "format": ("LIST", "Any of csv, xlsx, html, parquet, explorer, geojson, kml. Default csv,xlsx,html."),
        "units": ("SYSTEM", "si or us. Default: as the input."),
        "pressure_unit": ("UNIT", "mpa, bar, kpa, psi or kgf/cm2."),
        "template": ("DIR", "Report templates that replace the built-in ones."),
        "dig_sheets": ("COUNT", "Dig sheets in the HTML report. Default 50."),
        "json": ("", "Print JSON alone on stdout."),
        "quiet": ("", "Print only what needs attention."),
    },
    "Gate": {
        "fail_on": ("STATUS", "Exit 1 at this status or worse: immediate, repair, scheduled or review."),
        "junit": ("FILE", "Write JUnit XML, with one case for each dig and review item."),
        "baseline": ("DIR", "Earlier results: fail only on what is new or worse."),
    },
}
# `run` and `batch` list these first, under a heading of their own.
EVERYDAY = (
    "od", "wall", "grade", "maop", "method", "safety_class",
    "rules", "decisions", "previous", "as_of", "out", "fail_on",
)  # fmt: skip
SINGLE_DEFECT = ("interaction", "profiles", "detection_threshold", "pod", "digs", "calibrate")


def with_options(
    *wanted: str, without: tuple[str, ...] = (), first: tuple[str, ...] = ()
) -> Callable[[Command], Command]:
    """Gives a command's `**options` the named groups and single options."""

    def decorate(command: Command) -> Command:
        signature = inspect.signature(command)
        parameters = [one for one in signature.parameters.values() if one.kind != one.VAR_KEYWORD]
        for group, options in GROUPS.items():
            for name, (placeholder, text) in options.items():
                if (group in wanted or name in wanted) and name not in without:
                    kind: Any = list[str] if name in _REPEATED else str if placeholder else bool
                    option = typer.Option(
                        None,
                        "--" + name.replace("_", "-"),
                        metavar=placeholder or None,
                        help=text,
                        rich_help_panel="Everyday" if name in first else group,
                        show_default=False,
                    )
                    parameters.append(
                        inspect.Parameter(
                            name, inspect.Parameter.KEYWORD_ONLY, default=option, annotation=kind | None
                        )
                    )
        parameters.sort(
            key=lambda one: (one.kind, first.index(one.name) if one.name in first else len(first))
        )
        command.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
        return command

    return decorate


def given(options: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value not in (None, False, [])}


class GroupedCommand(TyperCommand):
    """Plain help under headings; typer's own panels take several times as long to print."""

    def format_options(self, ctx: Any, formatter: Any) -> None:
        sections: dict[str, list[Any]] = {}
        for parameter in self.get_params(ctx):
            if record := parameter.get_help_record(ctx):
                usual = "Arguments" if parameter.param_type_name == "argument" else "Options"
                sections.setdefault(getattr(parameter, "rich_help_panel", None) or usual, []).append(record)
        for title, records in sections.items():
            with formatter.section(title):
                formatter.write_dl(records)
