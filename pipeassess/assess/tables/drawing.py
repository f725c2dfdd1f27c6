"""What the pictures need, from an assessed line."""

import numpy as np

from pipeassess.assess.line import Line
from pipeassess.assess.strength.acceptance import acceptance_curves
from pipeassess.model.drawing import Drawing


def drawing_of(line: Line) -> Drawing:
    boxes = line.features.boxes
    return Drawing(
        status=line.decision.status,
        joint=line.features.joint,
        start_m=boxes.start_mm / 1000,
        end_m=boxes.end_mm / 1000,
        centre_deg=np.where(np.isnan(line.features.listing.column("angle_deg")), np.nan, boxes.centre_deg),
        half_deg=boxes.half_deg,
        dig_worst=line.decision.digs.worst,
        curves=acceptance_curves(line.methods, line.features) if "html" in line.settings.format else [],
    )
