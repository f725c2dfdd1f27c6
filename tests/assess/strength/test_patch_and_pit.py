"""RP-F101's complex shapes, against a plain step-by-step reference. The profiles are synthetic."""

from itertools import combinations, combinations_with_replacement, pairwise
from math import sqrt

import numpy as np
import pytest
from pytest import approx

from pipeassess.assess.criteria.base import unrecorded
from pipeassess.assess.criteria.defects import Defects
from pipeassess.assess.criteria.registry import CRITERIA
from pipeassess.assess.strength.patch_and_pit import as_one_defect, effective_wall
from pipeassess.assess.strength.profiles import Procedure, Traces, effective_area
from pipeassess.model.settings.fields import Settings
from tests.commands.test_commands import check_working
from tests.plain import dnv_safe
from tests.support import PIPE_OPTIONS, REFERENCE, assess, pits, rows_of

PIPE = Defects(610.0, 12.7, 448.0, 531.0, std=0.08)
# RP-F101's example, as remembered: 611 x 8.2 mm, with readings 28.9 mm apart.
EXAMPLE = [(28.9 * n, depth) for n, depth in enumerate([0, 1, 1.1, 1.1, 1.1, 1.3, 1.8, 2.8, 2.8, 1.6, 0])]
TWO_PITS = list(zip((0, 200, 201, 260, 261, 300, 301, 360, 361, 600), (3, 3, 7, 7) * 2 + (3, 3), strict=True))


def burst(length, ratio, std=0, od=610, wall=12.7, smts=531):
    bulging = sqrt(1 + 0.31 * length**2 / (od * wall))
    return 2 * wall * smts / (od - wall) * (1 - ratio) / (1 - ratio / bulging)


def area(points):
    return sum((x1 - x0) * (d0 + d1) / 2 for (x0, d0), (x1, d1) in pairwise(points))


def at_level(points, level, pressure, od=610, wall=12.7, smts=531):
    """The patch's depth and pressure, the effective wall, the number of pits and their lowest pressure."""
    cut = points[:1]
    for (x0, d0), (x1, d1) in pairwise(points):
        if (d0 - level) * (d1 - level) < 0:
            cut.append((x0 + (level - d0) / (d1 - d0) * (x1 - x0), level))
        cut.append((x1, d1))
    length = points[-1][0] - points[0][0]
    patch = area([(x, min(depth, level)) for x, depth in cut]) / length
    capacity = burst(length, patch / wall, 0, od, wall, smts)
    thinned, found = capacity * od / (2 * smts + capacity), []
    for before, after in pairwise(cut):
        if max(before[1], after[1]) > level + 1e-8:
            if not found or before[1] <= level + 1e-8:
                found.append([before])
            found[-1].append(after)
    lowest = np.inf
    for first, last in combinations_with_replacement(range(len(found)), 2):
        run = found[first : last + 1]
        span, filled = run[-1][-1][0] - run[0][0][0], sum(pit[-1][0] - pit[0][0] for pit in run)
        depth = (sum(map(area, run)) - (wall - thinned) * filled) / span
        lowest = min(lowest, pressure(span, depth / thinned, 0.08 * filled / span, od, thinned, smts))
    return patch, pressure(length, patch / wall, 0.08, od, wall, smts), thinned, len(found), lowest


def reference(points, pressure):
    length, peak = points[-1][0] - points[0][0], max(depth for _, depth in points)
    candidates = [pressure(length, area(points) / length / 12.7, 0.08)]
    for step in range(1, 51):
        _, patch, _, _, run = at_level(points, peak * step / 50, pressure)
        candidates += [patch, run]
    parts = [points[first : last + 1] for first, last in combinations(range(len(points)), 2)]
    spans = [(part[-1][0] - part[0][0], area(part)) for part in parts]
    searched = min(pressure(span, lost / span / 12.7, 0.08) for span, lost in spans)
    return min(searched, max(min(candidates), pressure(length, peak / 12.7, 0.08)))


def search(method, profiles, pipe=PIPE, **settings):
    counts = [len(points) for points in profiles]
    position, depth = np.concatenate(profiles).T
    traces = Traces(
        np.cumsum(counts) - counts,
        position,
        depth / np.repeat(np.broadcast_to(pipe.wall_mm, len(counts)), counts),
    )
    return effective_area(CRITERIA[method], traces, pipe, Settings.model_validate(settings))


def random_profiles(seed, count):
    """Rough, smooth and stepped in turn."""
    rng, profiles = np.random.default_rng(seed), []
    for number, size in enumerate(rng.integers(2, 16, count)):
        rough = rng.uniform(0, 8, size)
        depths = (rough, np.clip(4 + np.cumsum(rough - 4) / 4, 0, 9), np.round(rough / 2.5) * 2.5)[number % 3]
        profiles.append(list(zip(np.cumsum(rng.uniform(2, 90, size)).tolist(), depths.tolist(), strict=True)))
    return profiles


def profile_file(save, points):
    rows = "".join(f"2,{x},{depth}\n" for x, depth in points)
    return save(f"feature_id,position_mm,depth_mm\n{rows}", "profiles.csv")


def test_the_reference_gives_every_computed_level_of_the_example():
    for row in rows_of(REFERENCE / "complex_611_steps.csv")[:-1]:
        expected = [float(value) for value in row.values()][2:]
        assert at_level(EXAMPLE, 2.8 * int(row["step"]) / 50, burst, 611, 8.2, 571) == approx(
            expected, abs=6e-4
        )


def test_the_computed_values_of_the_611_mm_example():
    pipe = Defects(611.0, 8.2, np.nan, 571.0, std=sqrt(2) * 0.1 / (8.2 * 1.64485))
    found = search("dnv", [EXAMPLE], pipe, tool="ut")
    assert (found.burst[0], found.safe[0], found.pits.level[0]) == approx((13.223, 10.137, 19), abs=5e-4)


def test_the_remembered_level_of_the_762_mm_example():
    pipe = Defects(762.0, 22.1, np.nan, 525.3)
    wall = effective_wall(pipe, 4.104 / 22.1, 572)
    pit = as_one_defect(pipe, wall, 572, 1, 13.26 / 22.1)
    assert (wall, pit.ratio * wall) == approx((19.42, 10.58), abs=0.02)
    assert CRITERIA["dnv-b"].pressures(pit, Settings(), unrecorded)[0] == approx(15.54, abs=0.02)


def test_it_equals_the_reference_on_random_profiles():
    profiles = [*random_profiles(0, 90), TWO_PITS, [(0, 0), (50, 0)]]
    part_a, part_b = search("dnv", profiles), search("bs7910", profiles)
    assert part_a.safe == approx([reference(points, dnv_safe) for points in profiles], rel=1e-7)
    assert part_a.burst == approx([reference(points, burst) for points in profiles], rel=1e-7)
    assert part_b.safe == approx(0.9 * 0.72 * part_a.burst)
    assert set(part_a.procedure) == set(Procedure)


def test_a_profile_is_unaffected_by_the_others():
    profiles, rng = random_profiles(1, 1200), np.random.default_rng(1)
    pipe = PIPE.but(
        wall_mm=rng.uniform(11, 20, 1200),
        safety_class=rng.integers(0, 3, 1200),
        axial_mpa=rng.choice([0, -200], 1200),
    )
    together = search("dnv", profiles, pipe).safe
    for row in range(0, 1200, 57):
        assert search("dnv", [profiles[row]], pipe.take(row)).safe[0] == approx(together[row])


@pytest.mark.parametrize("method", ["dnv", "dnv-b"])
def test_growth_never_raises_the_pressure(method):
    profiles = [np.array(points) for points in random_profiles(2, 300)]
    before = search(method, profiles)
    for times, plus in ((1.01, 0), (1, 0.02), (1, 1)):
        after = search(method, [points * (1, times) + (0, plus) for points in profiles])
        assert (after.safe <= before.safe).all() and (after.burst <= before.burst).all()


def test_one_deeper_reading_raises_it_by_no_more_than_the_step_between_levels():
    profiles = [np.array(points) for points in random_profiles(3, 600)]
    before = search("dnv-b", profiles).burst
    for number, points in enumerate(profiles):
        points[number % len(points), 1] += 0.05
    assert (search("dnv-b", profiles).burst < 1.005 * before).all()


@pytest.mark.parametrize(
    ("points", "title"),
    [
        (TWO_PITS, "patch and pit, whose critical pits run"),
        ([(0, 0), (1, 5), (200, 5), (201, 0)], "greatest depth over its whole length"),
        ([(0, 5), (200, 5)], "critical sub-length"),
    ],
)
def test_the_working_shows_the_procedure_that_governs(cli, save, points, title):
    path = profile_file(save, points)
    listing = save(f"distance [m],depth [%],length [mm]\n1,39,{points[-1][0]}\n")
    common = [*PIPE_OPTIONS, "--method", "dnv-b", "--json", "--profiles", path]
    for record in (cli("calc", *common).json, cli("explain", listing, "2", *common).json):
        working = record["working"][0]
        last = {step["symbol"]: step["value"] for step in working["steps"]}
        assert title in working["title"] and check_working(record) >= 6
        assert record["safe_pressure_mpa"] == approx(last["P_safe"]) == 0.648 * reference(points, burst)
        assert record["burst_pressure_mpa"] == approx(last["P_burst"]) == reference(points, burst)


@pytest.mark.parametrize(("std", "procedure"), [(0.01, "patch_and_pit"), (0.08, "sub_length")])
def test_part_a_says_when_another_part_sets_the_burst_pressure(cli, save, std, procedure):
    path = profile_file(save, TWO_PITS)
    record = cli("calc", *PIPE_OPTIONS, "--depth-std", std, "--json", "--profile", path).json
    last = {step["symbol"]: step["value"] for step in record["working"][0]["steps"]}
    assert record["methods"][0]["procedure"] == procedure and check_working(record) > 10
    assert last["P_safe"] == approx(record["safe_pressure_mpa"])
    assert last["P_lowest" if procedure == "sub_length" else "P_burst"] == approx(reference(TWO_PITS, burst))


def test_the_working_shows_the_box_where_a_profile_is_too_short(cli, save):
    listing, path = save("distance [m],depth [%],length [mm]\n1,56,2000\n"), profile_file(save, TWO_PITS)
    record = cli(
        "explain", listing, "2", *PIPE_OPTIONS, "--depth-std", "0.08", "--json", "--profiles", path
    ).json
    assert "the listed box" in record["working"][0]["title"]
    assert record["working"][0]["steps"][-1]["value"] == approx(dnv_safe(2000, 0.56, 0.08))


def test_life_ends_when_patch_and_pit_reaches_the_maop(save):
    options = {"profiles": profile_file(save, TWO_PITS), "maop": "5MPa", "growth_rate": "0.1mm/yr"}
    years = assess(pits((0, 600, 0, 56)), method="dnv-b", **options).features.years_to_limit[0]
    grown = [(x, depth + 0.1 * years) for x, depth in TWO_PITS]
    assert 0.9 * 0.72 * reference(grown, burst) == approx(5, abs=0.005)
