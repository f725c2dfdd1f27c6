"""Random variables, each a multiple of its nominal value."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.special import log_ndtr

from pipeassess.model.errors import InputError
from pipeassess.model.settings.fields import VariableSetting

GUMBEL_SCALE = np.sqrt(6) / np.pi


@dataclass(frozen=True)
class Variable:
    distribution: str
    mean: float
    cov: float

    def at(self, z: Any) -> Any:
        """The value as likely not to be exceeded as the standard normal `z`. Never quite zero or less."""
        if self.distribution == "lognormal":
            variance = np.log1p(self.cov**2)
            return self.mean * np.exp(np.sqrt(variance) * z - variance / 2)
        if self.distribution == "gumbel":
            z = -GUMBEL_SCALE * (np.log(-log_ndtr(z)) + np.euler_gamma)
        return self.mean * np.maximum(1 + self.cov * z, 0.01)

    def with_median(self, median: float) -> "Variable":
        return replace(self, mean=self.mean * median / float(self.at(0.0)))

    def changed(self, name: str, change: VariableSetting) -> "Variable":
        if change.mean and change.median:
            raise InputError(f"[reliability.{name}]: give a mean or a median, not both.")
        cov = self.cov if change.cov is None else change.cov
        variable = Variable(change.distribution or self.distribution, change.mean or self.mean, cov)
        return variable.with_median(change.median) if change.median else variable
