"""What `validate` and `methods` print and draw."""

import io
from pathlib import Path
from typing import Any

from rich.table import Table

from pipeassess.model.arrays import Floats
from pipeassess.model.errors import InputError
from pipeassess.model.quantities.units import SI
from pipeassess.model.text import count_of
from pipeassess.writers.common.folder import write_whole
from pipeassess.writers.terminal.console import data_table, labelled, open_console, plain
from pipeassess.writers.terminal.working_text import print_section

_COLUMNS = {
    "method": "",
    "tests": "",
    "mean": "",
    "median": "",
    "cov": "",
    "over_predicted_pct": "",
    "worst": "",
    "worst_test": "",
    "predicted_zero": "",
}
_BAND_TITLES = {"by_depth": "By depth, in % of the wall", "by_length": "By length, as L^2/(Dt)"}
_SYMBOLS = (
    "D diameter, t wall, d depth, L length, r = d/t, z = L^2/(Dt), X = sqrt(z), u = min(X/10, 1), Y SMYS, "
    "U SMTS, q = Y/U, F design factor, s the deviation of r, P0 = 2tU/(D - t), K(x, M) = (1 - x)/(1 - x/M)."
)


def print_methods(methods: list[dict[str, Any]]) -> None:
    console = open_console()
    for method in methods:
        role = " (research: governs only when nothing else is selected)" if method["research"] else ""
        takes = [what for what in ("profile", "loads") if method[f"takes_{what}"]]
        rows = [
            ("  equation", method["equation"]),
            ("  limits", f"depth to {method['depth_limit_pct']} %; {method['limits']}"),
        ]
        rows += [("  takes", ", ".join(takes))] * bool(takes) + [
            ("  checked", f"[{method['evidence']}] {method['checked']}")
        ]
        console.print(plain(method["name"], "bold underline"), plain(method["source"] + role))
        console.print(labelled(rows))
        console.print()
    console.print(_SYMBOLS)
    console.print("The standards' own texts were not at hand: nothing here is certified.")


def print_validation(source: str, splits: dict[str, list[dict[str, Any]]]) -> None:
    console, rows = open_console(), splits["results"]
    console.print(plain(f"Actual / predicted burst pressure: {source}", "bold"))
    for kind in dict.fromkeys(row["defect"] for row in rows):
        shown = [
            row
            | {
                "over_predicted_pct": row["over_predicted_share"] and 100.0 * row["over_predicted_share"],
                "predicted_zero": row["predicted_zero"] or None,
            }
            for row in rows
            if row["defect"] == kind
        ]
        console.print()
        console.print(plain(f"Defects: {kind}", "bold underline"))
        console.print(data_table(shown, _COLUMNS, SI))
    for split, title in _BAND_TITLES.items():
        if bands := splits[split]:
            print_section(console, title, _band_table(bands), "[mean, and the share over-predicted]")
    console.print("\nBelow 1, the pipe burst at less than the method predicted. No safety factor is applied.")


def _band_table(rows: list[dict[str, Any]]) -> Table:
    by_method: dict[str, dict[str, Any]] = {}
    for row in rows:
        cells = by_method.setdefault(row["method"], {"method": row["method"]})
        cells[f"{row['band']} [{count_of(row['tests'], 'test')}]"] = (
            "predicts 0" if row["mean"] is None else f"{row['mean']:.3f} {row['over_predicted_share']:4.0%}"
        )
    shown = list(by_method.values())
    return data_table(shown, dict.fromkeys(shown[0], ""), SI)


def write_unity_plot(path: Path, actual_mpa: Floats, kinds: Any, predictions: dict[str, Floats]) -> None:
    from matplotlib.figure import Figure

    from pipeassess.writers.page.drawing import BLUE, GREY, ORANGE, unity_plot

    if path.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError("--plot: name a .png, .svg or .pdf file.")
    across = min(len(predictions), 4)
    down = -(-len(predictions) // across)
    figure = Figure(figsize=(max(3.2 * across, 5), max(3.2 * down, 5)), layout="constrained")
    for number, (name, predicted) in enumerate(predictions.items(), 1):
        axes = figure.add_subplot(
            down, across, number, title=name, xlabel="Predicted [MPa]", ylabel="Actual [MPa]"
        )
        for index, kind in enumerate(dict.fromkeys(kinds)):
            chosen = kinds == kind
            axes.plot(
                predicted[chosen],
                actual_mpa[chosen],
                "o^sD"[index % 4],
                color=(BLUE, ORANGE, GREY)[index % 3],
                ms=3,
                label=kind.replace("$", ""),
            )
        unity_plot(axes, 1.05 * max(actual_mpa.max(), predicted.max()))
    figure.axes[0].legend(fontsize=8)
    picture = io.BytesIO()
    figure.savefig(picture, format=path.suffix[1:].lower(), dpi=110)
    write_whole(path, picture.getvalue())
