"""Row types, joints, repairs and data-quality findings."""

import pytest
from pytest import approx

from tests import plain
from tests.support import HEADER, assess, flags

SIZES = "depth [%],length [mm]"


def findings(result):
    return result["data_quality"][["finding", "source_row"]].to_numpy().tolist()


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        *(
            (text, "corrosion")
            for text in (
                "metal loss",
                "Metal Loss-Corrosion",
                "Cluster",
                "External corrosion",
                "MELO",
                "CORR",
                "COCL",
                "ExtML",
                "metal loss-corrosion / near girth weld",
            )
        ),
        *(
            (text, "manufacturing")
            for text in (
                "metal loss-manufacturing anomaly",
                "MELO-MIFE",
                "MELO COFE",
                "MELO WEDE",
                "MIAN",
                "metal loss-girth weld anomaly",
            )
        ),
        *((text, "dent") for text in ("Dent", "IDAN-DENT", "DENP", "Dent with metal loss", "Seam Weld Dent")),
        *((text, "crack") for text in ("crack-like", "SCC colony", "stress corrosion cracking")),
        *(
            (text, "other")
            for text in (
                "gouge",
                "lamination",
                "ripple",
                "girth weld anomaly",
                "Seam Weld Manufacturing Anomaly",
                "gizmo",
                "gizmo cluster",
                "anomaly",
                "valve",
                "girth weld",
            )
        ),
    ],
)
def test_a_sized_row_by_its_type(save, text, kind):
    feature = assess(save(f"distance [m],event,{SIZES}\n0,weld,,\n5,{text},20,30\n")).features.iloc[0]
    assert (feature.kind, feature.status) == (
        kind,
        "ok" if kind in ("corrosion", "manufacturing") else "review",
    )
    assert (feature.depth_pct == 20) == (feature.status == "ok")


@pytest.mark.parametrize(
    ("header", "cells", "kinds"),
    [
        (
            "TYPE,DESCR,CAUSE",
            ["MELO,GEPI,CORR", "MELO,WEDE,", "MELO,PITT,MIFE", "WEFE,PWDE,"],
            ["corrosion", "manufacturing", "manufacturing", "other"],
        ),
        (
            "Feature type,Feature identification",
            ["ANOM,CORR", "ANOM,DENP", "ANOM,GWAN"],
            ["corrosion", "dent", "other"],
        ),
        ("event,anom. type/ident", ["anomaly,metal loss", "anomaly,dent"], ["corrosion", "dent"]),
        ("comments", ["metal loss", "dent", "corrosion"], ["corrosion", "dent", "corrosion"]),
        ("comments", ["near road", "", "checked", "dent"], ["corrosion", "corrosion", "corrosion", "dent"]),
    ],
)
def test_types_spread_over_columns(save, header, cells, kinds):
    rows = "".join(f"{10 * number},{cell},20,30\n" for number, cell in enumerate(cells))
    assert list(assess(save(f"distance [m],{header},{SIZES}\n{rows}")).features.kind) == kinds


def test_no_type_column_is_a_stated_assumption(save):
    assert any(
        "every row with a depth" in text
        for text in assess(save(f"distance [m],{SIZES}\n1,20,30\n")).summary["assumptions"]
    )


def test_a_dent_is_a_share_of_the_diameter_and_taints_the_loss_in_it(save):
    result = assess(
        save(
            f"{HEADER}\n5,dent,,,12:00,2,200,200,,\n5.05,metal loss,,,11:50,20,30,30,,\n"
            "5.05,metal loss,,,6:00,20,30,30,,\n"
        )
    )
    assert list(result.features.status) == ["review", "review", "ok"] and "overlaps_dent" in flags(
        result.features.iloc[1]
    )
    # Bea et al. (2002), by hand.
    assert result.features.indicative_burst_mpa[1] == approx(
        2 * 12.7 * 531 / 610 * 0.8 / (1 + 0.2 * (12.2 / 12.7) ** 3)
    )


def test_joints_open_on_welds_and_numbered_rows_in_any_order(save):
    rows = [
        "30,metal loss,,,,20,30",
        "-2,GirthWeld,0.01,9.5",
        "10,WELD,20.0,12.7",
        "-1,metal loss,,,,20,30",
        "25,flange,30,15.9",
        "10,metal loss,,,,20,30",
        "40,Girth Weld,40",
    ]
    result = assess(save("\n".join([HEADER, *rows, ""])))
    assert result.features[["joint", "wall_mm"]].to_numpy().tolist() == [
        ["30", 15.9],
        ["0.01", 9.5],
        ["20", 12.7],
    ]
    assert result.joints[["joint", "start_m", "wall_mm", "features"]].to_numpy().tolist() == [
        ["0.01", -2, 9.5, 1],
        ["20", 10, 12.7, 1],
        ["30", 25, 15.9, 1],
        ["40", 40, 15.9, 0],
    ]


@pytest.mark.parametrize(
    ("header", "cells", "names"),
    [
        ("joint,to u/s w. [m]", ["7,-1", "7,-2", "9,-3"], ["7", "9"]),
        ("weld to feature [m]", [1, 2, 3], ["W1", "W2"]),
        ("weld log distance", [10, 10, 37], ["W1", "W2"]),
    ],
)
def test_joints_without_weld_rows(save, header, cells, names):
    rows = "".join(f"{at},20,30,{cell}\n" for at, cell in zip((11, 12, 40), cells, strict=True))
    joints = assess(save(f"distance [m],{SIZES},{header}\n{rows}")).joints
    assert (list(joints.joint), list(joints.start_m), list(joints.features)) == (names, [10, 37], [2, 1])


def test_a_wall_change_inside_a_joint_holds_only_downstream(save):
    rows = (
        "0,weld,1,9.5\n12,weld,2,\n13,corrosion,,,,20,30\n"
        "15,wall thickness change,,15.9\n17,corrosion,,,,20,30\n"
    )
    result = assess(save(f"{HEADER}\n{rows}"))
    assert list(result.features.wall_mm) == [9.5, 15.9] and list(result.joints.wall_mm) == [9.5, 9.5]


def test_a_row_with_only_a_new_joint_number_is_a_weld(save):
    result = assess(save(f"distance [m],joint,comments,{SIZES}\n0,10,,,\n1,,metal loss,20,30\n12,20,,,\n"))
    assert result.summary["row_account"]["welds"] == 2 and result.summary["warnings"] == []


def test_corrosion_near_a_dent_is_assessed_but_never_ok(save):
    rows = "1,corrosion/close to dent,90,30\n9,metal loss / dent nearby,20,30\n"
    assert list(assess(save(f"distance [m],event,{SIZES}\n{rows}")).features.status) == [
        "immediate",
        "review",
    ]


def test_depth_columns_that_disagree_are_reported(save):
    result = assess(save(f"distance [m],{SIZES},depth [mm]\n1,20,30,2.5\n9,20,30,6\n19,,30,1.27\n"))
    assert (
        list(result.features.depth_pct) == approx([20, 20, 10])
        and "see row 3." in result.summary["warnings"][0]
    )


def test_an_error_cell_does_not_turn_a_weld_into_an_anomaly(save):
    result = assess(
        save(f"distance [m],event,{SIZES}\n0,weld,#VALUE!,\n1,corrosion,20,30\n2,corrosion,0.4,30\n")
    )
    assert result.summary["row_account"]["welds"] == 1 and findings(result) == [["unreadable_value", 2]]
    assert "check for fractions" in result.summary["warnings"][0]


def test_a_cluster_with_listed_members_is_assessed_alone_and_not_counted(save):
    members = "5.0,metal loss,,,6:00,40,120,50,,\n5.18,metal loss,,,6:00,30,120,50,,\n"
    listed = assess(save(f"{HEADER}\n5.0,cluster,,,6:00,40,300,50,,\n{members}"), depth_std=0.08)
    without = assess(save(f"{HEADER}\n{members}"), depth_std=0.08)
    assert listed.features.safe_pressure_mpa[0] == approx(plain.dnv_safe(300, 0.4, 0.08))
    assert list(listed.features.safe_pressure_mpa[1:]) == list(without.features.safe_pressure_mpa)
    assert listed.joints.pof_detected[0] == without.joints.pof_detected[0]
    assert listed.summary["expected_missed"] == without.summary["expected_missed"]


@pytest.mark.parametrize(
    ("before", "after", "comment", "status", "flag"),
    [
        ("4,Start Type B Sleeve", "6,End Sleeve", "", "repaired", "under_repair"),
        ("4,Area Start Sleeve", "6,Area End Sleeve", "", "review", "repair_not_enough"),
        ("4,Start Type A Sleeve", "6,End Sleeve", "", "review", "repair_not_enough"),
        ("4,Start Composite Wrap", "6,End Composite Wrap", "", "review", "repair_not_enough"),
        ("4,clamp begin", "6,clamp end", "", "repaired", "under_repair"),
        ("4,Start Sleeve", "5.01,End Sleeve", "", "immediate", "partly_under_repair"),
        ("4,Start Sleeve", "6,valve", "", "immediate", "beyond_depth_limit"),
        ("4,Start Sleeve", "600,End Sleeve", "", "immediate", "beyond_depth_limit"),
        ("4,Start Casing", "6,End Casing", "", "immediate", "beyond_depth_limit"),
        ("4,Start Recoat", "6,End Recoat", "", "immediate", "nonstructural_repair"),
        ("4,Start Repair Marker", "6,End Repair Marker", "", "immediate", "nonstructural_repair"),
        ("4,tap", "6,tap", "REPAIRED", "immediate", "nonstructural_repair"),
    ],
)
def test_only_a_structural_repair_restores_strength(save, before, after, comment, status, flag):
    result = assess(save(f"{HEADER}\n{before}\n5,metal loss,,,6:00,90,30,30,,{comment}\n{after}\n"))
    assert result.features.status[0] == status and flag in flags(result.features.iloc[0])
    assert (result.summary["line_safe_pressure_mpa"] > 0) == (status != "immediate")


def test_a_repair_in_the_settings_takes_a_feature_out_of_interaction(save):
    result = assess(
        save(f"distance [m],{SIZES}\n5,60,100\n5.12,30,100\n"), repairs=[{"start": "4.9m", "end": "5.11m"}]
    )
    assert list(result.features.status) == ["repaired", "ok"]
    assert result.features.safe_pressure_mpa[1] == result.features.dnv_safe_mpa[1]


def test_data_quality_findings(save):
    rows = [
        "0,weld,1,12,,",
        "3,corrosion,1,,20,30",
        "3,corrosion,1,,20,30",
        "12,weld,2,12,,",
        "15,corrosion,1,,20,30",
        "40,weld,3,12,,",
        "42,missing data start,,,,",
        "44,missing data end,,,,",
    ]
    result = assess(save("\n".join([f"distance [m],event,joint,joint length [m],{SIZES}", *rows, ""])))
    assert findings(result) == [
        ["duplicate_row", 4],
        ["joint_gap", 5],
        ["outside_joint", 6],
        ["missing_data", 8],
    ]
    assert (
        list(result.joints.status) == ["ok", "ok", "review"] and result.summary["verdict"] == "needs_review"
    )


def test_the_vendors_erf_is_checked_but_never_used(save):
    erf = 10 / (0.72 * plain.modified_b31g(100, 0.85 * 0.3))
    rows = "".join(
        f"{10 * number},30,100,{erf * factor}\n" for number, factor in enumerate((1, 1.01, 1, 0.95))
    )
    result = assess(save(f"distance [m],{SIZES},ERF\n{rows}50,85,30,\n"), method="modb31g")
    assert findings(result) == [["erf_disagrees", 5]]
    assert result.features.erf[3] == approx(erf) and result.dig_list.worst_feature_id[0] == "6"
