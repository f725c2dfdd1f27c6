"""Every criterion by name."""

from collections.abc import Sequence
from typing import Any

from pipeassess.assess.criteria.base import EVIDENCE, Criterion
from pipeassess.assess.criteria.standards.abs import ABS2000, ABS2001
from pipeassess.assess.criteria.standards.api579 import API579, RP579
from pipeassess.assess.criteria.standards.asme_b31g import B31G, MODIFIED, RSTRENG
from pipeassess.assess.criteria.standards.dnv_jip import JIP
from pipeassess.assess.criteria.standards.dnv_rp_f101 import BS7910, PART_A, PART_B
from pipeassess.assess.criteria.standards.netto import NETTO_FE
from pipeassess.assess.criteria.standards.pcorrc import PCORRC
from pipeassess.assess.criteria.standards.ram_pipe import RAM
from pipeassess.assess.criteria.standards.shell92 import SHELL92
from pipeassess.assess.criteria.standards.vendor import VENDOR
from pipeassess.model.errors import InputError, did_you_mean

_ALL = (
    PART_A, PART_B, BS7910, JIP, B31G, MODIFIED, RSTRENG, RP579, API579,
    PCORRC, SHELL92, ABS2000, ABS2001, NETTO_FE, *RAM,
)  # fmt: skip
CRITERIA = {criterion.name: criterion for criterion in (*_ALL, VENDOR)}


def select(names: Sequence[str], option: str = "--method") -> list[Criterion]:
    wanted = [name.lower().replace("_", "-") for name in names]
    for name in wanted:
        if name != "all" and name not in CRITERIA:
            hint = did_you_mean(name, CRITERIA)
            raise InputError(f"{option}: '{name}' is not a method.{hint} 'pipeassess methods' lists them.")
    every = [criterion.name for criterion in _ALL] if "all" in wanted else []
    return [CRITERIA[name] for name in dict.fromkeys(every + wanted) if name != "all"]


def describe(criterion: Criterion) -> dict[str, Any]:
    return {
        "name": criterion.name,
        "source": criterion.source,
        "equation": criterion.equation,
        "depth_limit_pct": round(criterion.depth_limit * 100),
        "limits": "; ".join(filter(None, [criterion.limits, "blunt metal loss in grades up to X80"])),
        "evidence": criterion.evidence,
        "checked": EVIDENCE[criterion.evidence],
        "research": criterion.research,
        "takes_profile": criterion.takes_profile,
        "takes_loads": criterion.takes_loads,
    }
