"""Beta tabulated over margin, sizing error, length and depth, so that a feature costs one lookup.

The nodes are fixed, so a feature's result does not depend on what else is in the listing.
"""

from functools import cache
from typing import Any

import numpy as np
from scipy.special import ndtr

from pipeassess.assess.criteria.defects import rows_of
from pipeassess.assess.reliability.integral import (
    LEAK_DEPTH,
    TOLERANCE,
    Conditional,
    agree,
    beta_of,
    direct_beta,
    given_survival,
    simpson_weights,
)
from pipeassess.model.arrays import Floats, factorize
from pipeassess.model.parallel import blocks, in_blocks

_MARGIN_STEP, _STD_STEP, _RATIO_STEP, _LOG_LENGTH_STEP = 0.02, 0.005, 0.01, 0.125
_RATIOS = np.arange(102) * _RATIO_STEP
_LOG_LENGTHS = np.arange(-48, 66) * _LOG_LENGTH_STEP
_TRUE_DEPTHS = np.linspace(0, LEAK_DEPTH, 361)


def _std_position(std: Any) -> Any:
    """Even steps for small deviations, widening for large ones."""
    return np.arcsinh(std * 10) / (10 * _STD_STEP)


@cache
def _depth_weights(std_node: int) -> tuple[Floats, Floats]:
    """Quadrature weights from true depths to reported ones, at the full and at half the resolution."""
    std = max(np.sinh(std_node * 10 * _STD_STEP) / 10, 1e-9)
    z = (_TRUE_DEPTHS[:, None] - _RATIOS) / std
    found = []
    for stride in (1, 2):
        weights = np.exp(-np.minimum(z[::stride] ** 2 / 2, 200))
        # Simpson's alternating weights suit a density that is wide against the step; even ones, a narrow one.
        weights *= (
            simpson_weights(len(weights) - 1) if std > 0.02 else np.r_[0.5, np.ones(len(weights) - 2), 0.5]
        )[:, None]
        below, above = ndtr(z[0]), ndtr(-z[-1])
        weights *= np.maximum(1 - below - above, 0) / weights.sum(axis=0)
        weights[0] += below
        weights[-1] += above
        found.append(np.where(weights > 1e-60, weights, 0))
    return found[0], found[1]


class Lattice:
    def __init__(self, conditional: Conditional) -> None:
        self.conditional = conditional
        self._log_shares = conditional.log_shares(_TRUE_DEPTHS, np.exp(_LOG_LENGTHS)[:, None])
        self._chances: dict[int, list[Floats]] = {}
        self._sheets: dict[tuple[int, int], Floats] = {}

    def _sheet(self, margin_node: int, std_node: int) -> Floats:
        """Beta by length and depth; NaN where it cannot be trusted or interpolated."""
        if (margin_node, std_node) not in self._sheets:
            if margin_node not in self._chances:
                chances = self.conditional.at(margin_node * _MARGIN_STEP, self._log_shares)
                self._chances[margin_node] = [np.maximum(chance, 1e-100) for chance in chances]
            chances, (fine, coarse) = self._chances[margin_node], _depth_weights(std_node)
            beta = beta_of(given_survival([chance @ fine for chance in chances]))
            sound = agree(beta, beta_of(given_survival([chance[:, ::2] @ coarse for chance in chances])))
            for grid, smooth in ((beta, sound), (beta.T, sound.T)):
                bend = np.abs(np.diff(grid, 2, axis=0)) / 8
                smooth[1:-1] &= (
                    (bend < TOLERANCE / 2)
                    | (np.minimum(grid[:-2], grid[2:]) > 8)
                    | (np.maximum(grid[:-2], grid[2:]) < -3)
                )
            self._sheets[margin_node, std_node] = np.where(sound, beta, np.nan).astype(np.float32).ravel()
        return self._sheets[margin_node, std_node]

    def beta(self, margin: Any, slenderness: Floats, ratio: Floats, std: Any) -> Floats:
        """NaN where even direct integration does not converge."""
        count = len(ratio)
        across, along = np.clip(margin, -3, 5) / _MARGIN_STEP, _std_position(std)
        nodes = [np.broadcast_to(np.floor(position).astype(np.int32), count) for position in (across, along)]
        example, cell = factorize(nodes[0] * 1000 + nodes[1])
        corners = [
            [(int(nodes[0][row]) + i, int(nodes[1][row]) + j) for i in (0, 1) for j in (0, 1)]
            for row in example
        ]
        keys = {
            key: index for index, key in enumerate(dict.fromkeys(key for four in corners for key in four))
        }
        table = np.concatenate([self._sheet(*key) for key in keys])
        offsets = (
            np.array([[keys[key] for key in four] for four in corners]).T * len(_RATIOS) * len(_LOG_LENGTHS)
        )

        def look_up(part: slice) -> list[Floats]:
            length = (
                np.clip(np.log(slenderness[part]), _LOG_LENGTHS[0], _LOG_LENGTHS[-2]) - _LOG_LENGTHS[0]
            ) / _LOG_LENGTH_STEP
            depth = np.clip(ratio[part], 0, 1) / _RATIO_STEP
            node = length.astype(np.intp) * len(_RATIOS) + depth.astype(np.intp)
            shares = [
                np.float32(v - np.floor(v))
                for v in (rows_of(across, part), rows_of(along, part), length, depth)
            ]
            starts = [node + offset[cell[part]] for offset in offsets]
            values = [
                table[step:].take(start)
                for start in starts
                for step in (0, 1, len(_RATIOS), len(_RATIOS) + 1)
            ]
            for share in reversed(shares):
                values = [
                    low + share * (high - low) for low, high in zip(values[::2], values[1::2], strict=True)
                ]
            return [values[0].astype(float)]

        beta = in_blocks(look_up, count)[0]
        rough = np.flatnonzero(np.isnan(beta))
        inputs = [np.broadcast_to(values, count)[rough] for values in (margin, slenderness, ratio, std)]
        unique, same = factorize(*inputs)
        exact = [
            direct_beta(self.conditional, *(values[unique[part]] for values in inputs))
            for part in blocks(len(unique), 256)
        ]
        beta[rough] = np.concatenate(exact)[same]
        return beta
