"""What the pictures need, from an assessed line. Each format pays only for its own."""

import numpy as np
import pyarrow as pa

from pipeassess.assess.features.boxes import Boxes
from pipeassess.assess.features.feature import Features
from pipeassess.assess.features.locations import clock_text
from pipeassess.assess.growth.comparison.result import Comparison
from pipeassess.assess.line import Line
from pipeassess.assess.strength.acceptance import acceptance_curves
from pipeassess.assess.tables.curves import further_curves, pressure_curve
from pipeassess.model.arrays import labels, table_of, take
from pipeassess.model.drawing import Coordinates, Drawing, EarlierRun, Footprints, Scenery
from pipeassess.model.flags import Kind, Surface
from pipeassess.model.inputs import Listing


def drawing_of(line: Line, formats: set[str]) -> Drawing:
    return Drawing(
        status=line.decision.status,
        joint=line.features.joint,
        **_footprints(line.features, line.features.boxes)._asdict(),
        dig_worst=line.decision.digs.worst,
        curves=acceptance_curves(line.methods, line.features) if "html" in formats else [],
        scenery=_scenery(line) if "explorer" in formats else None,
        coordinates=_coordinates(line.features.listing) if formats & {"geojson", "kml"} else None,
        further_curves=further_curves(line) if "html" in formats else (),
        by_pressure=pressure_curve(line) if "html" in formats else None,
    )


def _footprints(features: Features, boxes: Boxes) -> Footprints:
    centre_deg = np.where(np.isnan(features.listing.column("angle_deg")), np.nan, boxes.centre_deg)
    return Footprints(boxes.start_mm / 1000, boxes.end_mm / 1000, centre_deg, boxes.half_deg)


def _scenery(line: Line) -> Scenery:
    listing = line.features.listing
    return Scenery(
        at_weld=listing.joint_column("at_weld"),
        extent_m=listing.joint_extents_m(),
        seam_deg=listing.joint_column("seam_deg"),
        od_mm=np.broadcast_to(line.features.joint_pipe.od_mm, listing.joints.num_rows),
        types=listing.anomalies["type"],
        stretches=[(zone.kind, zone.start_m, zone.end_m) for zone in listing.zones]
        + [("repair", repair.start_m, repair.end_m) for repair in line.settings.repairs],
        markers=listing.markers,
        earlier=_earlier_run(line.comparison) if line.comparison else None,
    )


def _earlier_run(comparison: Comparison) -> EarlierRun:
    old = comparison.previous
    listing = old.listing
    facts = {
        "feature_id": listing.anomalies["feature_id"],
        "source_row": listing.anomalies["source_row"],
        "type": listing.anomalies["type"],
        "kind": labels(Kind.names(), old.kind),
        "surface": labels(Surface.names(), old.surface),
        "joint": take(listing.joints["joint"], old.joint),
        "distance_m": listing.column("distance_m"),
        "clock": clock_text(listing.column("angle_deg")),
        "depth_pct": np.where(old.metal_loss, old.defects.ratio * 100, np.nan),
        "length_mm": old.defects.length_mm,
        "width_mm": old.defects.width_mm,
    }
    return EarlierRun(_footprints(old, comparison.moved), table_of(facts), comparison.pairs)


def _coordinates(listing: Listing) -> Coordinates:
    names = ["distance_m", "latitude", "longitude"]
    welds = listing.joints.select(["start_m", *names[1:]]).rename_columns(names)
    return Coordinates(
        points=pa.concat_tables([welds, listing.markers.select(names), listing.anomalies.select(names)]),
        markers=listing.markers,
        has_grid=bool(np.isfinite(listing.column("easting_m")).any()),
    )
