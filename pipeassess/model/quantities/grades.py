"""API 5L steel grades."""

import re

from pipeassess.model.errors import did_you_mean
from pipeassess.model.quantities.units import MPA_PER_KSI
from pipeassess.model.text import squash

_KSI = {
    "A25": (25, 45), "A": (30, 48), "B": (35, 60), "X42": (42, 60), "X46": (46, 63), "X52": (52, 66),
    "X56": (56, 71), "X60": (60, 75), "X65": (65, 77), "X70": (70, 82), "X80": (80, 90),
}  # fmt: skip
_MPA = {245: 415, 290: 415, 320: 435, 360: 460, 390: 490, 415: 520, 450: 535, 485: 570, 555: 625}

# Name -> (SMYS, SMTS) in MPa.
GRADES: dict[str, tuple[float, float]] = {
    **{name: (smys * MPA_PER_KSI, smts * MPA_PER_KSI) for name, (smys, smts) in _KSI.items()},
    **{f"L{smys}": (float(smys), float(smts)) for smys, smts in _MPA.items()},
}
HIGHEST_TESTED_SMYS_MPA = 556.0  # X80 and L555
_SPELLING = re.compile(r"(?:api)?(?:5l)?(?:grade|gr)?(a25|a|b|x\d\d|l\d{3})(?:[rnqm][bs]?)?(?:psl[12])?")


def parse_grade(text: object) -> str:
    """The grade's name from a spelling such as `API 5L X-65` or `L450MB`."""
    match = _SPELLING.fullmatch(squash(str(text)))
    if match and match[1].upper() in GRADES:
        return match[1].upper()
    hint = did_you_mean(str(text).upper(), GRADES)
    raise ValueError(f"'{text}' is not a known API 5L grade.{hint} For other steels give smys and smts")


def grade_near(smys_mpa: float) -> str | None:
    """The grade whose SMYS is within 1 % of this one."""
    name = min(GRADES, key=lambda grade: abs(GRADES[grade][0] - smys_mpa))
    return name if abs(GRADES[name][0] / smys_mpa - 1) <= 0.01 else None
