"""Attaching field measurements to the features that they belong to."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipeassess.assess.criteria.defects import Defects, rows_of
from pipeassess.assess.criteria.methods import Methods
from pipeassess.assess.features.boxes import SLACK_MM
from pipeassess.assess.features.feature import Features
from pipeassess.assess.features.placing import refit
from pipeassess.assess.strength.profiled import Profiled, profiled_features
from pipeassess.assess.strength.profiles import Traces, traces_of
from pipeassess.model.arrays import Floats, Ints, Mask, take, to_numpy
from pipeassess.model.errors import InputError
from pipeassess.model.flags import Kind, flags_where
from pipeassess.model.inputs import DigFindings, FieldDigs, Listing, Profiles
from pipeassess.model.notes import Notes
from pipeassess.model.settings.fields import Settings
from pipeassess.model.text import count_of, first_few

# A tool may call a feature somewhat longer than it proves to be.
_LEAST_COVER, _LENGTH_TOLERANCE_MM = 0.9, 10.0
_LEAST_TOLERANCE = 0.05


def rows_with_ids(listing: Listing, ids: list[str], what: str) -> Ints:
    listed = listing.anomalies["feature_id"]
    position = to_numpy(pc.index_in(listed, pa.array(ids, pa.string())).fill_null(-1))
    counts = np.bincount(position[position >= 0], minlength=len(ids))
    if len(set(ids)) < len(ids):
        raise InputError(
            f"The {what} file has feature "
            f"{first_few(name for name, count in Counter(ids).items() if count > 1)} "
            "more than once."
        )
    for wrong, fault in (
        (counts == 0, "is not in the listing"),
        (counts > 1, "is in the listing more than once"),
    ):
        if wrong.any():
            names = first_few(ids[index] for index in np.flatnonzero(wrong))
            raise InputError(
                f"Feature {names} of the {what} file {fault}. Use the feature_id of features.csv."
            )
    rows = np.empty(len(ids), np.int64)
    rows[position[position >= 0]] = np.flatnonzero(position >= 0)
    return rows


def with_dig_comments(listing: Listing, found: DigFindings) -> Listing:
    """They join the vendor's, so that every stage that reads a comment weighs them alike."""
    if found.comments.null_count == len(found.comments):
        return listing
    rows, anomalies = rows_with_ids(listing, found.feature_ids, "digs"), listing.anomalies
    place = np.full(len(listing), -1)
    place[rows] = np.arange(len(rows))
    listed, dug = anomalies["comment"], take(pc.binary_join_element_wise("dug: ", found.comments, ""), place)
    is_dent = listing.column("kind")[rows] == Kind.DENT
    damaged = rows[np.where(is_dent, found.name_more_than_a_dent, found.name_damage)]
    for name, column in (
        ("comment", pc.coalesce(pc.binary_join_element_wise(listed, dug, "; "), listed, dug)),
        (
            "flags",
            pa.array(listing.column("flags") | flags_where(len(listing), comment_names_damage=damaged)),
        ),
    ):
        anomalies = anomalies.set_column(anomalies.schema.get_field_index(name), name, column)
    return replace(listing, anomalies=anomalies)


def with_other_findings(
    features: Features, digs: FieldDigs, rows: Ints, ratio: Floats, settings: Settings, notes: Notes
) -> Features:
    """What the crew found beside the depth of metal loss. It can only make a feature worse."""
    deeper = ~features.metal_loss[rows] & (ratio > np.nan_to_num(features.defects.ratio[rows]))
    if deeper.any():
        names = first_few(digs.feature_ids[index] for index in np.flatnonzero(deeper))
        notes.warn(f"Feature {names} is not metal loss; its dug depth is taken as a depth into the wall.")
        features = features.with_depths(rows[deeper], ratio[deeper])
    noted = rows_with_ids(features.listing, digs.findings.feature_ids, "digs")
    dug, extra_mm = features.defects.take(noted), np.zeros(len(features))
    # A dent with no wall loss would only look milder for being longer.
    extra_mm[noted] = np.fmax(digs.findings.length_mm - dug.length_mm, 0) * (dug.ratio > 0)
    if longer := int((extra_mm > SLACK_MM).sum()):
        notes.warn(f"{count_of(longer, 'dug feature')} longer than listed: these take the field length.")
        features = refit(features.lengthened(extra_mm), settings)
    return features.flagged(field_depth=rows[deeper])


def apply_profiles(
    features: Features, profiles: Profiles, methods: Methods, notes: Notes
) -> tuple[Features, Profiled]:
    rows = rows_with_ids(features.listing, profiles.feature_ids, "profiles")
    if not features.sized[rows].all():
        names = first_few(profiles.feature_ids[index] for index in np.flatnonzero(~features.sized[rows]))
        raise InputError(
            f"Feature {names} has a profile but is not sized metal loss. "
            "Use 'pipeassess calc --profile' for it."
        )
    traces = traces_of(profiles, rows_of(features.defects.wall_mm, rows))
    contradicted = rows[_far_shallower(features.defects.take(rows), traces, methods)]
    if len(contradicted):
        notes.warn(
            f"{count_of(len(contradicted), 'profile')} much shallower than listed. Check the unit of depth."
        )
    if (deeper := traces.peak > features.defects.ratio[rows] + 1e-7).any():
        notes.warn(
            f"{count_of(int(deeper.sum()), 'profile')} deeper than listed: "
            "these features take the profile's depth."
        )
        features = features.with_depths(rows[deeper], traces.peak[deeper])
    extra_mm = np.zeros(len(features))
    start_mm, end_mm = traces.corroded_mm()
    extra_mm[rows] = np.maximum(end_mm - start_mm - features.defects.length_mm[rows], 0)
    if longer := int((extra_mm > SLACK_MM).sum()):
        notes.warn(f"{count_of(longer, 'profile')} longer than listed: these features take that length.")
    partial = traces.length_mm < _LEAST_COVER * features.defects.length_mm[rows] - _LENGTH_TOLERANCE_MM
    if partial.any():
        names = first_few(profiles.feature_ids[index] for index in np.flatnonzero(partial))
        notes.warn(f"The profile of feature {names} is shorter than listed, so its box is assessed too.")
    if not any(criterion.takes_profile for criterion in methods.selected):
        notes.warn("No selected method uses a profile's shape; add --method rstreng, api579 or dnv.")
    features = refit(features.lengthened(extra_mm), methods.settings)
    features = features.flagged(profile=rows, partial_profile=rows[partial], profile_disagrees=contradicted)
    return features, profiled_features(rows, traces, partial, features.defects.take(rows), methods)


def _far_shallower(listed: Defects, traces: Traces, methods: Methods) -> Mask:
    """By twice the tolerance; or by the tolerance, where the profile would clear a failing box."""
    shortfall = (listed.ratio - traces.peak) / np.maximum(listed.tolerance, _LEAST_TOLERANCE)
    fails = methods.lowest(listed)[1] < listed.maop_mpa
    return (shortfall > np.where(fails, 1, 2) + 1e-9) & any(
        criterion.takes_profile for criterion in methods.governing
    )
