"""One known synthetic line, written as many vendors would: wording, units, sheets, welds and references."""

import csv
import random
from dataclasses import dataclass

from tests.support import workbook

# Each spelling has a place for its unit.
HEADERS = {
    "id": ["Feature #", "Item Number", "FEATURE_ID", "Anomaly No.", "EventNumber", "Defect Ref"],
    "type": ["Feature Type Description", "EVENT_TYPE", "Identification", "FeatureType", "Object_Code_T"],
    "distance": [
        "Log dist. [{}]", "AbsoluteOdometer_{}", "ILI Chainage ({})", "Distance from launcher, {}",
        "{} odometer", "Wheel Count Distance ({})",
    ],
    "joint": ["Joint #", "GWNUM", "US Weld Number", "Girth Weld Nr", "joint_no", "Upstream GWD"],
    "joint_length": ["Joint Length ({})", "JointLength_{}", "Length of joint [{}]", "Jt. Len., {}"],
    "offset": [
        "Dist. to US Girth Weld ({})", "RelativeDistance_{}", "Feature to upstream weld [{}]",
        "U/S GWD Offset ({})", "dist_from_prev_weld_{}",
    ],
    "wall": ["Wall Thick ({})", "nom_wall_{}", "NominalWallThickness [{}]", "Pipe W.T. ({})", "WALLTHK_{}"],
    "depth": ["Peak depth ({})", "max_depth_{}", "ML Depth, {}", "MetalLossDepth [{}]", "Depth (peak) [{}]"],
    "length": ["Length ({})", "axial_len_{}", "Axial extent [{}]", "AnomalyLength, {}"],
    "width": ["Width ({})", "circ_width_{}", "Circumferential extent [{}]", "Circ. Length ({})"],
    "clock": ["Orientation ({})", "ClockPosition [{}]", "Circ. location ({})", "Centre o'clock ({})"],
    "surface": ["side_int_ext", "Wall Surface", "Internal or External", "I/E", "Radial position"],
    "cluster": ["Cluster Number", "ClusterID", "Cluster #", "parent_cluster_no"],
}  # fmt: skip
HARMLESS = {
    "Tool Speed (m/s)": lambda rng: round(rng.uniform(1, 4), 1),
    "Depth of Cover (m)": lambda rng: round(rng.uniform(0.8, 2), 2),
    "Pipe Type": lambda rng: "E.R. WELD",
    "Coating Thickness (mm)": lambda rng: 3.2,
    "Class Location": lambda rng: rng.choice([1, "Class 1"]),
    "Zzq": lambda rng: rng.randrange(1000, 9000),
}
WELD_WORDS = ["Girth Weld", "GWD", "Joint", "WELD", "Rundnaht", "seamed pipe section"]
OD_MM, THICK_MM, THIN_MM = 323.9, 9.5, 6.4


@dataclass(frozen=True)
class Feature:
    kind: str
    joint: int
    start_m: float
    length_mm: float
    width_mm: float
    angle_deg: float
    depth_pct: float | None
    internal: bool = False
    cluster: int | None = None


@dataclass(frozen=True)
class Line:
    welds_m: list
    walls_mm: list
    features: list


def known_line():
    """Only the 55 % groove fails at 7 MPa in X52, and only because its joint is thin."""
    rng = random.Random(1)
    welds = [0.0]
    for _ in range(12):
        welds.append(round(welds[-1] + rng.uniform(8, 13), 2))
    features = [
        Feature(
            "metal loss", joint, round(welds[joint] + rng.uniform(0.5, 3), 2), rng.randrange(20, 60, 2),
            rng.randrange(20, 60), rng.randrange(0, 360, 15), rng.randrange(10, 30), rng.random() < 0.3,
        )
        for joint in (0, 1, 2, 3, 5, 7, 8, 10, 11)
    ]  # fmt: skip
    at = welds[2] + 5
    features += [
        Feature("metal loss", 5, welds[5] + 6, 110, 40, 180, 55),
        Feature("dent", 8, welds[8] + 6, 200, 150, 15, None),
        Feature("cluster", 2, at, 200, 30, 90, 24, cluster=1),
        Feature("metal loss", 2, at, 90, 30, 90, 24, cluster=1),
        Feature("metal loss", 2, at + 0.12, 80, 30, 90, 18, cluster=1),
    ]
    walls = [THIN_MM if joint in (5, 6) else THICK_MM for joint in range(len(welds))]
    return Line(welds, walls, sorted(features, key=lambda feature: feature.start_m))


class Vendor:
    """A way of writing a listing, drawn from a seed."""

    def __init__(self, seed):
        rng = self.rng = random.Random(seed)
        self.far, self.near = rng.choice([("m", "mm"), ("ft", "in")])
        self.depth_unit = rng.choice(["%", "pct", "percent of wall", self.near])
        self.clock_unit = rng.choice(["hh:mm", "deg"])
        self.weld_word = rng.choice(WELD_WORDS)
        self.offset_sign, self.welds_point_back = rng.choice([1, -1]), rng.random() < 0.5
        self.share_before = rng.choice([0, 0.5, 1])
        self.repeats_joint_data = rng.random() < 0.5
        self.sheets = rng.choice(["csv", "csv", "one", "extracts", "apart", "continued"])
        units = dict.fromkeys(("distance", "joint_length", "offset"), self.far)
        units |= dict.fromkeys(("wall", "length", "width"), self.near)
        units |= {"depth": self.depth_unit, "clock": self.clock_unit}
        self.headers = {
            name: rng.choice(options).format(units.get(name)) for name, options in HEADERS.items()
        }
        self.headers |= {header: header for header in rng.sample(sorted(HARMLESS), 3)}
        self.order = rng.sample(sorted(self.headers), len(self.headers))

    def _far(self, metres):
        return round(metres / {"m": 1, "ft": 0.3048}[self.far], 3)

    def _near(self, mm):
        return round(mm / {"mm": 1, "in": 25.4}[self.near], 4)

    def _joint_cells(self, line, joint):
        length_m = line.welds_m[joint + 1] - line.welds_m[joint] if joint + 1 < len(line.welds_m) else 12
        wall = self._near(line.walls_mm[joint])
        return {"joint": 10 * joint + 10, "joint_length": self._far(length_m), "wall": wall}

    def _feature_row(self, line, number, feature):
        at = feature.start_m + self.share_before * feature.length_mm / 1000
        minutes, depth = round(feature.angle_deg * 2), feature.depth_pct
        if depth and self.depth_unit == self.near:
            depth = self._near(depth / 100 * line.walls_mm[feature.joint])
        return {
            "id": number,
            "type": feature.kind.title(),
            "distance": self._far(at),
            "offset": self.offset_sign * self._far(at - line.welds_m[feature.joint]),
            "depth": depth,
            "length": self._near(feature.length_mm),
            "width": self._near(feature.width_mm),
            "clock": feature.angle_deg if self.clock_unit == "deg" else f"{minutes // 60}:{minutes % 60:02}",
            "surface": "INT" if feature.internal else "EXT",
            "cluster": feature.cluster,
        } | (self._joint_cells(line, feature.joint) if self.repeats_joint_data else {})

    def rows(self, line):
        rows = [self._feature_row(line, number, one) for number, one in enumerate(line.features, 1)]
        for joint, at in enumerate(line.welds_m):
            back = self._far(at - line.welds_m[joint - 1]) if joint and self.welds_point_back else None
            rows.append(
                {"type": self.weld_word, "distance": self._far(at), "offset": back}
                | self._joint_cells(line, joint)
            )
        rng = random.Random(2)
        extras = [name for name in self.order if name in HARMLESS]
        rows = [row | {name: HARMLESS[name](rng) for name in extras} for row in rows]
        return sorted(rows, key=lambda row: row["distance"])

    def write(self, line, folder, renamed=None):
        """`renamed` names the column whose header is to be nonsense."""
        headers = self.headers | ({renamed: "Qwxz"} if renamed else {})
        rows = self.rows(line)

        def table(*types, header=True, part=slice(None)):
            chosen = [row for row in rows[part] if not types or row["type"] in types]
            names = [n for n in self.order if not types or any(row.get(n) is not None for row in chosen)]
            return [[headers[n] for n in names]] * header + [[row.get(n) for n in names] for row in chosen]

        if self.sheets == "csv":
            with (folder / "listing.csv").open("w", newline="") as file:
                csv.writer(file).writerows(table())
            return folder / "listing.csv"
        by_kind = {"Metal loss": table("Metal Loss", "Cluster"), "Geometry": table("Dent")}
        sheets = {
            "one": {"Summary": [["Metal loss", 13, 2, 1], ["Dents", 1, 0, 0]], "Tally": table()},
            "extracts": by_kind | {"Tally": table()},
            "apart": {"Welds": table(self.weld_word)} | by_kind,
            "continued": {"Tally": table(part=slice(11)), "More": table(header=False, part=slice(11, None))},
        }
        return workbook(folder / "listing.xlsx", **sheets[self.sheets])
