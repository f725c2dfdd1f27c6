"""Limit states. Each capacity is a nominal pressure x random factors x a share that the defect leaves."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any

import numpy as np
import pyarrow as pa

from pipeassess.assess.criteria.base import Criterion, unrecorded
from pipeassess.assess.criteria.burst_validation import actual_over_predicted
from pipeassess.assess.criteria.defects import Defects
from pipeassess.assess.criteria.standards import dnv_jip, netto
from pipeassess.assess.criteria.standards.dnv_rp_f101 import across_wall
from pipeassess.assess.reliability.variables import Variable
from pipeassess.model.arrays import to_numpy
from pipeassess.model.errors import InputError, did_you_mean
from pipeassess.model.settings.fields import Settings

Values = Mapping[str, Any]


class LimitState(ABC):
    """A family is a tuple of numbers that fixes the factors and the shape of the share."""

    variables: dict[str, Variable]
    # Sets of variables that make one independent factor each.
    factors: tuple[tuple[str, ...], ...]

    @abstractmethod
    def nominal(self, defects: Defects) -> Any: ...

    @abstractmethod
    def family(self, defects: Defects) -> tuple[Any, ...]: ...

    @abstractmethod
    def share(self, family: tuple[float, ...], ratio: Any, slenderness: Any, diameter: Any) -> Any:
        """`slenderness` is L/sqrt(Dt), and `diameter` the multiple of the nominal one."""

    def factor(self, family: tuple[float, ...], values: Values) -> Any:
        (value,) = values.values()
        return value


class Jip(LimitState):
    """The capacity and distributions that DNV report 96-3394 was calibrated with."""

    factors = (("yield", "tensile"), ("fe_fit",), ("model",))

    def __init__(self) -> None:
        self.variables = {
            "yield": Variable("normal", 1 / 0.92, 0.04),
            "tensile": Variable("normal", 1 / 0.88, 0.04),
            "fe_fit": Variable("normal", 1.0, 0.014),
            "model": Variable("normal", 1.0, 0.04),
            "pressure": Variable("gumbel", 1.0, 0.04),
        }

    def nominal(self, defects: Defects) -> Any:
        return 2 * defects.wall_mm * defects.smts_mpa / (defects.od_mm - defects.wall_mm)

    def family(self, defects: Defects) -> tuple[Any, ...]:
        return (np.round(defects.smys_mpa / defects.smts_mpa, 3),)

    def factor(self, family: tuple[float, ...], values: Values) -> Any:
        if "yield" not in values:
            return super().factor(family, values)
        return values["tensile"] * dnv_jip.material_factor(family[0] * values["yield"] / values["tensile"])

    def share(self, family: tuple[float, ...], ratio: Any, slenderness: Any, diameter: Any) -> Any:
        return dnv_jip.geometry_factor(ratio, slenderness, unrecorded)


def _pipe_shape(defects: Defects) -> tuple[Any, ...]:
    """Wall over diameter, in steps of 1 %, and whether the pipe is large."""
    thinness = np.exp(np.round(np.log(defects.wall_mm / defects.od_mm), 2))
    return thinness, np.asarray(defects.od_mm >= netto.LARGE_PIPE_MM, float)


class NettoFe(LimitState):
    factors = (("yield",), ("wall",), ("model",))

    def __init__(self) -> None:
        self.variables = {
            "diameter": Variable("normal", 1.0, 0.03),
            "wall": Variable("normal", 1.0, 0.05),
            "yield": Variable("lognormal", 1.1, 0.08),
            "model": Variable("normal", 1.1, 0.05),
            "pressure": Variable("normal", 0.9, 0.10),
        }

    def nominal(self, defects: Defects) -> Any:
        return 1.1 * defects.smys_mpa * 2 * defects.wall_mm / defects.od_mm

    def family(self, defects: Defects) -> tuple[Any, ...]:
        return _pipe_shape(defects)

    def share(self, family: tuple[float, ...], ratio: Any, slenderness: Any, diameter: Any) -> Any:
        return (
            netto.geometry_factor(ratio, slenderness * np.sqrt(family[0]) / diameter, family[1] > 0)
            / diameter
        )


class Lognormal(LimitState):
    """Any method's burst pressure times its bias against burst tests on real corrosion."""

    factors = (("bias",),)

    def __init__(self, criterion: Criterion, settings: Settings, tests: pa.Table) -> None:
        self._criterion, self._settings = criterion, across_wall(settings)
        bias = actual_over_predicted(criterion, tests, settings)[to_numpy(tests["defect"]) == "corrosion"]
        bias = bias[np.isfinite(bias)]
        self.variables = {
            "bias": Variable("lognormal", 1.0, float(bias.std(ddof=1) / bias.mean())).with_median(
                float(np.median(bias))
            ),
            "pressure": Variable("lognormal", 1.0, 0.1).with_median(1.0),
        }

    def _burst(self, defects: Defects) -> Any:
        return self._criterion.pressures(defects, self._settings, unrecorded)[0]

    def nominal(self, defects: Defects) -> Any:
        return self._burst(
            Defects(defects.od_mm, defects.wall_mm, defects.smys_mpa, defects.smts_mpa, length_mm=1.0)
        )

    def family(self, defects: Defects) -> tuple[Any, ...]:
        return _pipe_shape(defects)

    def share(self, family: tuple[float, ...], ratio: Any, slenderness: Any, diameter: Any) -> Any:
        # The share depends on the pipe's proportions alone, so any pipe with them will do.
        od_mm = netto.LARGE_PIPE_MM * (2 if family[1] else 0.5)
        pipe = Defects(od_mm, od_mm * family[0], 400.0, 500.0)
        burst = self._burst(pipe.but(ratio=ratio, length_mm=slenderness * pipe.shell_mm))
        return burst / self.nominal(pipe) + 0 * slenderness


# One object, so that the listings of a batch share its lattices.
_STANDARD = Jip()


def limit_state(settings: Settings, criterion: Criterion, tests: pa.Table | None) -> LimitState:
    """The selected model, with the user's changes to its variables."""
    if settings.reliability_model == "jip" and not settings.reliability:
        return _STANDARD
    model: LimitState
    if settings.reliability_model == "lognormal":
        assert tests is not None, "the engine reads burst tests for this model"
        model = Lognormal(criterion, settings, tests)
    else:
        model = Jip() if settings.reliability_model == "jip" else NettoFe()
    for name, change in settings.reliability.items():
        if name not in model.variables:
            raise InputError(
                f"[reliability.{name}]: the {settings.reliability_model} model has no such variable."
                f"{did_you_mean(name, model.variables)} It has {', '.join(model.variables)}."
            )
        model.variables[name] = model.variables[name].changed(name, change)
    return model
