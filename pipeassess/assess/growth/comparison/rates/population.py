"""How much the pits of one line deepen between two runs, as shares of the wall, learnt from all its pairs.

Most joints are quiet, some are active, and a lone pit may run away in any of them. Each such pace is a
gamma distribution, and the line is a mixture of paces, so its tail is as heavy as the pairs show it to be.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.special import gammainc, softmax

from pipeassess.model.arrays import Floats, Ints

# A pit's deepening is nothing, or lies in a cell that ends at one of these.
EDGES = np.linspace(0, 1, 101)
CENTRES = np.maximum(EDGES - 0.005, 0)
_PACE_MEANS = np.array([0.015, 0.03, 0.05, 0.08, 0.12, 0.17, 0.24, 0.33, 0.45, 0.65])
_PACE_SHAPE = 12.0
_CELLS = np.diff(gammainc(_PACE_SHAPE, _PACE_SHAPE * EDGES / _PACE_MEANS[:, None]), prepend=0)
PACES = np.vstack([EDGES == 0, _CELLS / _CELLS.sum(axis=1, keepdims=True)])

_NOISES = np.geomspace(0.015, 0.3, 40)
_CHANGES = np.linspace(-1, 1, 201)
# Before any pair is seen, this many pits and joints are taken to grow at every pace, so none is ruled out.
_PRIOR_COUNT = 0.01
_MOST_FITTED, _ROUNDS = 30_000, 60


def likelihood(change: Floats, noise: float) -> Floats:
    """Of each measured change, for each cell of true deepening. A great fall counts as a plain one."""
    z = (np.clip(change, -3 * noise, 1)[:, None] - CENTRES) / noise
    return np.exp(-np.minimum(z * z / 2, 200))


def sizing_noise(change: Floats, weight: Floats) -> float:
    """The deviation of a change that is not growth. Pits cannot heal, so those that seem to reveal it."""
    counts = np.bincount(np.rint(np.clip(change, -1, 1) * 100).astype(int) + 100, weight, len(_CHANGES))
    seen, counts = _CHANGES[counts > 0], counts[counts > 0]
    noises = _NOISES[:, None, None]
    of_cell = np.exp(-(((seen[:, None] - CENTRES) / noises) ** 2) / 2) / (noises * np.sqrt(2 * np.pi))
    # Blunders have a part of their own, or one of them would pass for noise in all and hide growth.
    blunder = np.broadcast_to(seen[:, None] < 0, (len(_NOISES), len(seen), 1))
    of_pace = np.concatenate([of_cell @ PACES.T, blunder], axis=2) + 1e-12
    shares = np.full((len(_NOISES), of_pace.shape[2], 1), 1 / of_pace.shape[2])
    for _ in range(5 * _ROUNDS):
        shares *= of_pace.transpose(0, 2, 1) @ (counts[:, None] / (of_pace @ shares)) / counts.sum()
    return float(softmax(np.log(of_pace @ shares)[:, :, 0] @ counts) @ _NOISES)


@dataclass(frozen=True)
class Population:
    of_joints: Floats  # the share of joints at each pace
    lone: Floats  # the share of pits that keep each pace whatever their joint's; the rest follow their joint

    def given_joint(self, of_pace: Floats) -> Floats:
        """The likelihood of each pit, were its joint at each pace."""
        return (1 - self.lone.sum()) * of_pace + (of_pace @ self.lone)[:, None]

    def paces_beside(self, of_pace: Floats, weight: Floats, joint: Ints) -> Floats:
        """Each pit's chance of each pace, going by the other pits of its joint."""
        own = weight[:, None] * np.log(self.given_joint(of_pace))
        others = (_members(joint) @ own)[joint] - own
        return (1 - self.lone.sum()) * softmax(others + np.log(self.of_joints), axis=1) + self.lone


def _members(joint: Ints) -> csr_array:
    return csr_array((np.ones(len(joint)), (joint, np.arange(len(joint)))))


def fit_population(of_pace: Floats, weight: Floats, joint: Ints) -> Population:
    """By expectation-maximisation, on evenly spread joints where the line has very many pits."""
    fitted = np.flatnonzero(weight > 0)
    joint = np.unique(joint[fitted], return_inverse=True)[1]
    kept = joint % (len(fitted) // _MOST_FITTED + 1) == 0
    of_pace, weight = of_pace[fitted[kept]], weight[fitted[kept]]
    joint = np.unique(joint[kept], return_inverse=True)[1]
    members = _members(joint)
    start = 0.4 ** np.arange(len(PACES))
    found = Population(start / start.sum(), 0.1 * start / start.sum())
    for _ in range(_ROUNDS):
        given = found.given_joint(of_pace)
        joints = softmax(members @ (weight[:, None] * np.log(given)) + np.log(found.of_joints), axis=1)
        lone = found.lone * ((weight * np.einsum("ij,ij->i", joints[joint], 1 / given)) @ of_pace)
        counts = joints.sum(axis=0) + _PRIOR_COUNT
        lone = (lone + _PRIOR_COUNT) / (weight.sum() + 2 * len(PACES) * _PRIOR_COUNT)
        found = Population(counts / counts.sum(), lone)
    return found
