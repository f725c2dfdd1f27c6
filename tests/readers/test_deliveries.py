"""Habits of real deliveries that must neither hide damage nor raise an alarm. All data is synthetic."""

import pytest

from tests.readers.test_doubts import column
from tests.readers.test_vendors import read

HEADER = "Distance [m],Type,WT [mm],Depth [%],Length [mm],Width [mm],Comment"


def joint(row, header=HEADER):
    """A joint of 9.5 mm pipe in which `row` stands ahead of a pit that gives no wall of its own."""
    return f"{header}\n0,Weld,9.5\n{row}\n5,Metal loss,,30,40,40\n12,Weld,9.5\n"


@pytest.mark.parametrize(
    ("row", "wall_mm"),
    [
        ("2,Valve,25", 9.5), ("2,Barred tee,19", 9.5), ("2,Bend,12.7", 9.5), ("2,Bend,7.1", 7.1),
        ("2,Tap,3.9", 9.5), ("2,Sleeve start,12.7", 9.5), ("2,Wall thickness change,12.7", 12.7),
    ],
)  # fmt: skip
def test_a_fittings_own_wall_is_not_the_pipes(save, row, wall_mm):
    assert column(read(save(joint(row))), "wall_mm") == [wall_mm]


def test_a_branchs_diameter_is_not_the_pipes(save):
    text = "OD,610 mm\n" + joint("2,Offtake,,,,,60.3", HEADER.replace("Comment", "Diameter [mm]"))
    assert read(save(text)).anomalies.to_pandas().od_mm.isna().all()
