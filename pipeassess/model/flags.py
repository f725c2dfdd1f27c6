"""Statuses, kinds and flags: the words in the results, each with its meaning."""

from enum import IntEnum

import numpy as np
import pyarrow as pa

from pipeassess.model.arrays import Ints, Mask, factorize, labels


class _Named(IntEnum):
    @classmethod
    def names(cls) -> list[str]:
        return [member.name.lower() for member in cls]


class Status(_Named):
    """Worst first."""

    IMMEDIATE = 0
    REPAIR = 1
    SCHEDULED = 2
    REVIEW = 3
    OK = 4
    REPAIRED = 5


class Kind(_Named):
    """The metal-loss kinds come first."""

    CORROSION = 0
    MANUFACTURING = 1
    DENT = 2
    CRACK = 3
    OTHER = 4


class Surface(_Named):
    UNKNOWN = 0
    INTERNAL = 1
    EXTERNAL = 2
    MIDWALL = 3


# Each of these keeps a feature from being `ok`.
REVIEW_FLAGS = {
    "not_metal_loss": "not metal loss, so these methods cannot judge it",
    "unknown_type": "its type is not recognised as metal loss",
    "depth_missing": "the depth is missing or unreadable",
    "length_missing": "the length is missing or unreadable",
    "impossible_size": "a size is negative, the length or depth is zero, or the depth exceeds the wall",
    "distance_missing": "the distance is missing or unreadable, so interaction is unchecked",
    "size_lower_bound": "a size is given only as 'more than', or a comment says it may be deeper",
    "overlaps_dent": "metal loss that overlaps a dent",
    "comment_names_damage": "the comment mentions a dent, crack, gouge, lamination or leak",
    "tolerance_past_limit": "depth plus the tool's tolerance is past the depth limit",
    "weld_zone": "in a weld zone, and not said to be metal loss",
    "wall_unreadable": "the wall here is unreadable, so the thinnest nearby is used",
    "wide_groove": "so wide that the axial stress across it passes the yield strength",
    "repair_not_enough": "under a repair that is not stated to hold a leak",
    "profile_disagrees": "its profile or dug depth is much shallower than listed, so one of the two is wrong",
    "surface_unknown": "with loss that may be on the other surface, it would pass the depth limit",
    "crack_like": "it is, or is said to be, a crack",
    "damaged_dent": "a dent with metal loss, a crack, a gouge or a kink",
    "runs_disagree": "the previous run contradicts its depth, its surface or its kind",
    "collapse_screen": "thinned all round, or as oval as its dent, the pipe fails the collapse check",
    "dent_strain": "the dent's estimated strain or its depth is past the limit",
    "rule_needs_review": "a response rule asks for an analysis of it",
    "vendor_fails": "the vendor's own figure or priority fails it, which its listed sizes do not explain",
}
FLAGS = {
    **REVIEW_FLAGS,
    "manufacturing": "mill, construction or weld metal loss: assessed, never grown",
    "size_upper_bound": "a size given as 'less than' is taken at that value",
    "width_assumed": "no width is listed, so it is taken as the length",
    "no_clock": "no clock position, so it interacts at every angle",
    "pipe_data_carried": "the row lacks some pipe data, which is taken from other rows",
    "on_weld": "on a weld, where the B31G family is not validated",
    "grade_above_x80": "the steel is stronger than any that the methods were tested on",
    "outside_method_range": "outside the range that a selected method was fitted to",
    "sizing_beyond_calibration": "the depth deviation exceeds 0.16 of the wall, where DNV's calibration ends",
    "beyond_depth_limit": "deeper than a governing method allows, so the safe pressure is 0",
    "interacting": "its neighbours lower its safe pressure",
    "sizing_governs": "passes at its reported depth; fails with the allowance for sizing error",
    "cluster_with_members": "a cluster whose members are listed: assessed alone and not counted twice",
    "under_repair": "wholly under a structural repair",
    "partly_under_repair": "not shown to lie wholly under the repair, which gets no credit",
    "nonstructural_repair": "a recoat, repair marker or comment, none of which restores strength",
    "profile": "assessed on its depth profile by the methods that can",
    "partial_profile": "its profile covers only part of the listed length, so its box is assessed too",
    "no_profile": "rstreng has no profile here and gives modb31g",
    "load_ignored": "a governing method takes no account of the axial load here",
    "above_target_pof": "its probability of burst or leak is above the target",
    "pof_not_converged": "the probability integral did not converge, so none is given",
    "pof_needs_strength": "the reliability model needs a strength that is not known",
    "no_growth_data": "no growth information, so no life is computed",
    "life_over_100_years": "reaches no limit in 100 years, where the search ends",
    "significant_growth": "grew by more than sizing noise explains",
    "new_feature": "not reported in the previous run",
    "not_compared": "could not be compared with the previous run, so it takes a line-wide rate",
    "field_depth": "the depth was measured in a dig",
    "calibrated": "the depth is corrected by the tool's measured bias",
    "wall_changes": "it reaches into weaker pipe, which is used",
    "both_surfaces": "it overlaps metal loss on the other surface, and the depths add",
    "on_girth_weld": "on or near a girth weld",
    "on_seam": "on or near the seam weld",
    "plain_dent": "a sized plain dent that meets no rule and no strain limit",
    "monitored": "it meets a rule that asks only for monitoring",
    "accepted": "its doubts are closed by the engineer's decision",
    "repaired_by_decision": "the engineer has recorded its repair",
    "dig_ordered": "the engineer has ordered a dig",
    "no_vendor_pressure": "the vendor gives no effective-area pressure here, so vendor gives modb31g",
    "overdue": "its deadline has passed",
}
# For a feature of the previous run, which has a row in the review table alone.
NOT_SEEN_AGAIN = "serious in the previous run, and absent from this one with no repair listed"
# Through numpy, so that the 64th flag takes the sign bit.
_BITS = dict(zip(FLAGS, (np.int64(1) << np.arange(64)).tolist(), strict=True))


def bits(*names: str) -> int:
    return sum(_BITS[name] for name in names)


def set_flag(flags: Ints, name: str, where: Mask | Ints | slice) -> None:
    flags[where] |= _BITS[name]


def has_flag(flags: Ints, *names: str) -> Mask:
    return (flags & bits(*names)) != 0


def flag_names(value: int) -> list[str]:
    return [name for name, bit in _BITS.items() if value & bit]


def flag_text(flags: Ints) -> pa.Array:
    example, codes = factorize(flags)
    return labels([";".join(flag_names(int(value))) for value in flags[example]], codes)


def no_flags(size: int) -> Ints:
    return np.zeros(size, np.int64)


def flags_where(size: int, **marks: Mask | Ints) -> Ints:
    """New flags, each set on the rows that its mask or index names."""
    flags = no_flags(size)
    for name, where in marks.items():
        set_flag(flags, name, where)
    return flags
