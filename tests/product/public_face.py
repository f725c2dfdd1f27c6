"""Everything that a script may depend on, as a list of names."""

import contextlib
import inspect
import io
import json
import re
import shutil
from pathlib import Path

import typer.main

import pipeassess
from pipeassess.cli.main import app, execute

PIPE = "--od 24in --wall 0.5in --grade X65 --maop 1200psi"
RUN = (
    "run in/report.xlsx --method all --previous in/report_2018.xlsx --digs in/digs.csv "
    "--profiles in/profiles.csv --horizon 2 --format csv,xlsx,html,parquet --out si"
)
COMMANDS = {
    "run": RUN,
    "run-us": "run in/line25_rosen_2001.csv --format csv --units us --growth-rate 10mpy --out us",
    "batch": "batch fleet --out fleet-out --format csv --settle 0",
    "inspect": "inspect in/report.xlsx",
    "explain": "explain in/report.xlsx F0656",
    "calc": f"calc {PIPE} --depth 40% --length 8in --dent-depth 5mm",
    "forecast": f"forecast {PIPE} --age 30 --soil clay --out outlook",
    "methods": "methods",
    "validate": "validate --method dnv",
}
# Their keys are data, not names.
OPEN_ENDED = ("skipped_reasons", "data_quality", "passed_over")


def keys_of(value, path):
    if isinstance(value, list):
        return {key for item in value for key in keys_of(item, path)}
    if not isinstance(value, dict) or path.endswith(OPEN_ENDED):
        return {path}
    return {path} | {key for name, item in value.items() for key in keys_of(item, f"{path}.{name}")}


def public_face(samples):
    """Runs every command in the current folder. Returns the names, and each CSV file's columns in order."""
    shutil.copytree(samples, "in")
    shutil.copytree(samples, "fleet", ignore=shutil.ignore_patterns("*.xlsx", "digs.*", "profiles.*"))
    names = {f"python {name}" for name in pipeassess.__all__}
    names |= {f"python Results.{name}" for name in dir(pipeassess.Results) if not re.match("_[^_]", name)} - {
        f"python Results.{name}" for name in dir(type("Plain", (), {}))
    }
    names |= {f"python run({name})" for name in inspect.signature(pipeassess.run).parameters}
    for name, command in typer.main.get_command(app).commands.items():
        names |= {f"option {name} {option}" for parameter in command.params for option in parameter.opts}
    for name, command in COMMANDS.items():
        with contextlib.redirect_stdout(io.StringIO()) as printed, contextlib.suppress(SystemExit):
            execute([*command.split(), "--json"])
        record = json.loads(printed.getvalue())
        names |= keys_of(record, f"json {name.removesuffix('-us')}")
        if name == "methods":
            names |= {f"method {method['name']}" for method in record["methods"]}
    files = [path for folder in ("si", "us", "fleet-out", "outlook") for path in Path(folder).glob("[!.]*.*")]
    names |= {f"file {path.as_posix()}" for path in files}
    columns = {
        path.as_posix(): path.read_text("utf-8").partition("\n")[0]
        for path in sorted(files)
        if path.suffix == ".csv"
    }
    return {"names": sorted(names), "columns": columns}
