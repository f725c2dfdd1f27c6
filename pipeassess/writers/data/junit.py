"""JUnit XML, for CI systems to show."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from xml.etree import ElementTree

from pipeassess.model.errors import InputError
from pipeassess.model.folders import readable
from pipeassess.model.results import Case
from pipeassess.model.text import printable
from pipeassess.writers.common.folder import write_whole

_WARNING = "warning"
_ASSESSED = Case("listing", "can be assessed", "ok", "nothing to dig or review", False)


def _refuse_foreign(path: Path) -> None:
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
        "skipped": str(sum(case.status == _WARNING for case in cases)),
    }


def _text(text: str) -> str:
    return printable(readable(text))


def warning_cases(warnings: Sequence[str]) -> list[Case]:
    """What could not be checked. CI systems show these as skipped."""
    return [Case("warnings", warning, _WARNING, warning, False) for warning in warnings]


def suite_of(cases: Sequence[Case], warnings: Sequence[str]) -> list[Case]:
    """The cases of an assessed listing. Never none, which some CI systems take for a broken report."""
    return [*(cases or [_ASSESSED]), *warning_cases(warnings)]


def write_junit(path: Path, suites: Mapping[str, Sequence[Case]]) -> None:
    """One suite for each listing."""
    _refuse_foreign(path)
    root = ElementTree.Element(
        "testsuites", {"name": "pipeassess"} | _counts([case for cases in suites.values() for case in cases])
    )
    for listing, cases in suites.items():
        suite = ElementTree.SubElement(root, "testsuite", {"name": _text(listing)} | _counts(cases))
        for case in cases:
            element = ElementTree.SubElement(
                suite, "testcase", classname=_text(f"{listing}.{case.group}"), name=_text(case.name)
            )
            text = _text(f"{case.status}: {case.reason}")
            if case.fails:
                ElementTree.SubElement(
                    element, "error" if case.status == "error" else "failure", type=case.status, message=text
                ).text = text
            elif case.status == _WARNING:
                ElementTree.SubElement(element, "skipped", message=text).text = text
            else:
                ElementTree.SubElement(element, "system-out").text = text
    ElementTree.indent(root)
    write_whole(path, ElementTree.tostring(root, "utf-8", xml_declaration=True))


def write_failure(path: Path, name: str, message: str) -> None:
    """Where even this cannot be written, no report is better than an earlier one that passed."""
    _refuse_foreign(path)
    try:
        write_junit(path, {name: [Case.of_error(message)]})
    except InputError:
        with suppress(OSError):
            path.unlink()
        raise


@contextmanager
def failing_until_written(path: Path | None, name: str) -> Iterator[None]:
    """The report holds an error from the start, so that not even a kill leaves an earlier pass standing."""
    if path:
        write_failure(path, name, "pipeassess was stopped, or has not finished yet.")
    try:
        yield
    except Exception as error:
        if path:
            cause = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
            with suppress(InputError):
                write_failure(path, name, cause)
        raise
