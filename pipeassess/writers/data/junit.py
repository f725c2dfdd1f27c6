"""JUnit XML, for CI systems to show."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from xml.etree import ElementTree

from pipeassess.model.errors import InputError
from pipeassess.model.results import Case
from pipeassess.model.text import printable
from pipeassess.writers.common.folder import write_whole


def check_junit_path(path: Path) -> None:
    if path.is_file():
        with path.open("rb") as file:
            start = file.read(200)
        if start and b'<testsuites name="pipeassess"' not in start:
            raise InputError(
                f"--junit: {path} was not written by pipeassess and would be replaced. Name another file."
            )


def _counts(cases: Sequence[Case]) -> dict[str, str]:
    errors = sum(case.status == "error" for case in cases)
    return {
        "tests": str(len(cases)),
        "failures": str(sum(case.fails for case in cases) - errors),
        "errors": str(errors),
    }


def write_junit(path: Path, suites: Mapping[str, Sequence[Case]]) -> None:
    """One suite for each listing."""
    check_junit_path(path)
    root = ElementTree.Element(
        "testsuites", {"name": "pipeassess"} | _counts([case for cases in suites.values() for case in cases])
    )
    for listing, cases in suites.items():
        suite = ElementTree.SubElement(root, "testsuite", {"name": printable(listing)} | _counts(cases))
        for case in cases:
            element = ElementTree.SubElement(
                suite, "testcase", classname=printable(f"{listing}.{case.group}"), name=printable(case.name)
            )
            text = printable(f"{case.status}: {case.reason}")
            if case.fails:
                ElementTree.SubElement(
                    element, "error" if case.status == "error" else "failure", type=case.status, message=text
                ).text = text
            else:
                ElementTree.SubElement(element, "system-out").text = text
    ElementTree.indent(root)
    write_whole(path, ElementTree.tostring(root, "utf-8", xml_declaration=True))
