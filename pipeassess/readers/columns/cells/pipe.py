"""Pipe data written as text: grades, design factors and specifications."""

import re
from contextlib import suppress

from pipeassess.model.quantities.grades import GRADES, grade_near, parse_grade
from pipeassess.model.quantities.units import MM_PER_INCH

# 49 CFR 192.111, by class location. Class 1 may have any factor that a code allows.
FACTOR_OF_CLASS = {2.0: 0.6, 3.0: 0.5, 4.0: 0.4}
_NUMBER = r"(\d*[.,]?\d+)"
_GRADE = re.compile(r"(?i)\b(x-?\d\d|l\d{3}|gr(?:ade)?\.? ?[ab])(?:[rnqm][bs]?)?\b")
_SIZE = re.compile(rf'(?i){_NUMBER} ?(?:mm|in|")? ?(?:od)? ?[x×] ?{_NUMBER}')


def grade_by_number(text: str) -> str | None:
    """`359` and `CSA Z245.1 Gr. 359` name a grade by its SMYS in MPa."""
    number = re.fullmatch(r"(?i)(?:csa ?)?(?:z245\.1,? )?(?:gr(?:ade)?\.? ?)?(\d{3})(?:\.0)?", text.strip())
    return grade_near(float(number[1])) if number else None


def grade_in(text: str) -> str | None:
    """The weakest grade that a cell names, as in `ERW Gr. B`."""
    if grade := grade_by_number(text):
        return grade
    found = []
    for part in (text, *_GRADE.findall(text)):
        with suppress(ValueError):
            found.append(parse_grade(part))
    return min(found, key=lambda grade: GRADES[grade][0], default=None)


def design_factor_in(text: str) -> float:
    """0.5, 50 % or 50; NaN for anything else."""
    if not (found := re.fullmatch(rf"{_NUMBER} ?(%)?", text.strip())):
        return float("nan")
    value = float(found[1].replace(",", "."))
    return value / 100 if found[2] or value >= 20 else value


def wall_of_size_mm(text: str) -> float:
    """The wall in `323.9 x 7.1` or `12.75 x 0.25`; NaN if the text gives no size of pipe."""
    found = _SIZE.search(text)
    od, wall = (float(number.replace(",", ".")) for number in found.groups()) if found else (0.0, 0.0)
    if 2 <= wall <= 80 and (10 * wall < od < 150 * wall or re.search(r'\d ?("|in) ?x', text)):
        return wall
    return wall * MM_PER_INCH if wall < 2 and 10 * wall < od < 150 * wall else float("nan")


def walls_named_mm(text: str) -> list[float]:
    """The numbers in a text that could be walls, in mm or in inches."""
    numbers = (float(number.replace(",", ".")) for number in re.findall(_NUMBER, text))
    walls = (number * MM_PER_INCH if number < 2 else number for number in numbers)
    return [wall for wall in walls if 2 <= wall <= 80]
