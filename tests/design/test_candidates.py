"""Which imperfections a check offers itself, and how deep. Its linear analyses are real."""

import math

import numpy as np
import pytest

import shellcap
from shellcap.model.eigenmodes import with_eigenmode
from shellcap.model.segment import Places
from shellcap.model.surface import deviation

AXIAL = {"axial": -100, "at": "wall.to"}


def modes(verdict):
    return [candidate.mode for candidate, _ in verdict.search.candidates.values() if candidate.mode]


def test_a_wall_without_junctions_gets_a_weld_and_its_axisymmetric_mode_with_both_signs(judged, can):
    tried = [candidate for candidate, _ in judged(**can(AXIAL)).search.candidates.values()]
    assert {each.point.imperfection.at for each in tried if not each.mode} == {(75.0,)}
    assert {each.point.imperfection.sign for each in tried if each.mode and not each.mode.waves} == {1, -1}


def test_a_bay_with_no_mode_among_the_lowest_gets_its_own(judged, can):
    walls = [
        {"name": "wall", "from": [2000, 0], "to": [2000, 500], "t": 1.25},
        {"name": "top", "from": [2000, 500], "to": [2000, 1000], "t": 1},
    ]
    keys = can(
        {"external_pressure": 0.001},
        segments=walls,
        stiffeners={"over": "wall", "at": 500, "depth": 60, "t": 6},
    )
    keys["supports"] = [{"at": "wall.from", "hold": "BC1r"}, {"at": "top.to", "hold": "BC2f"}]
    found = modes(judged(lambda cell: 1.2 - 0.01 * ("mode_name" in cell.parameters), **keys))
    assert {mode.z > 500 for mode in found if mode.number} == {True}
    assert {mode.z < 500 for mode in found if (mode.name or "").endswith("z0..500")} == {True}


@pytest.mark.parametrize(("height", "bowed"), [(300, False), (1300, True)])
def test_a_stocky_column_gets_its_bow_where_that_could_govern(judged, can, height, bowed):
    wall = [{"name": "wall", "from": [50, 0], "to": [50, height], "t": 1}]
    keys = can({"axial": -290, "at": "wall.to"}, segments=wall)
    found = modes(judged(lambda cell: 1.0 if cell.problem.model.eigenmode else 1.2, **keys))
    assert any(mode.name == "bow" for mode in found) == bowed


def test_the_bow_of_a_cantilever_is_a_quarter_of_a_cosine(made_up, can):
    wall = [{"name": "wall", "from": [50, 0], "to": [50, 600], "t": 0.5}]
    supports = [{"at": "wall.from", "hold": "BC1r"}, {"at": "wall.to", "ring": "clamped"}]
    keys = can({"V": 1e4, "at": "wall.to"}, segments=wall, supports=supports, analyses=["GMNIA"])
    campaign = made_up(lambda cell: 1.0, imperfection={"form": "eigenmode", "modes": "bow"}, **keys)
    (lba,) = (each for each in campaign.outcomes().values() if each.cell.problem.numerics.focus)
    mode = lba.response.modes[0]
    sway = np.abs(mode.displacement[:, :, 1]).max(axis=1)
    assert sway / sway.max() == pytest.approx(1 - np.cos(np.pi * mode.z / 1200), abs=0.03)


def test_a_ring_stiffened_vessel_gets_the_mode_that_bends_its_rings(judged, can):
    wall = [{"name": "wall", "from": [50, 0], "to": [50, 200], "t": 1}]
    rings = {"over": "wall", "count": 5, "depth": 8, "t": 1.2}
    verdict = judged(**can({"external_pressure": 4}, segments=wall, stiffeners=rings))
    assert min(mode.waves for mode in modes(verdict) if mode.number) > 5
    assert {mode.name for mode in modes(verdict)} & {"n2", "n3"}


def test_a_packet_of_waves_under_wind_is_tried_with_both_signs_and_not_in_its_costly_phase(judged, can):
    wall = [{"name": "wall", "from": [100, 0], "to": [100, 40], "t": 1}]
    search = judged(**can({"wind": 0.1}, segments=wall)).search
    tried = [each for each, step in search.candidates.values() if each.mode and not step]
    shapes, model = search.sources[0].response.modes, search.sources[0].cell.problem.model
    paired = {each.mode.number for each in tried if each.mode.paired}
    assert {1, 3} <= paired and not {n + 1 for n in paired} & {each.mode.number for each in tried}
    for number in (1, 3):
        assert {each.point.imperfection.sign for each in tried if each.mode.number == number} == {1, -1}
        kept, twin = (shape.normal(model) for shape in shapes[number - 1 : number + 1])
        assert np.allclose(kept, kept[:, ::-1], atol=1e-6) and np.allclose(twin, -twin[:, ::-1], atol=1e-6)


def test_a_named_mode_is_the_numbered_one_with_those_waves():
    study = {"system": "band", "analyses": "GNIA", "material": {"E": 2e5}}
    study |= {"grid": {"r_over_t": 40, "L_over_r": 1, "h_over_r": 1, "delta_over_t": 0.2}}
    cells = shellcap.solve(
        study | {"imperfection": {"form": "eigenmode", "modes": [1, "n7", "n0"], "signs": 1}}
    ).cells
    lba, gnia = (cells[cells.analysis == name] for name in ("LBA", "GNIA"))
    assert lba.waves.tolist() == gnia.waves_used.tolist() == [7, 7, 0]
    for rows in (lba, gnia):
        assert rows.resistance.iloc[1] == pytest.approx(rows.resistance.iloc[0], rel=0.003)


def test_a_mode_within_some_heights_is_that_of_the_shell_if_it_lies_there(made_up, can):
    """The thin top strake buckles alone, and the thick one under it at about 1.5^2 times that load."""
    walls = [
        {"name": "foot", "from": [100, 0], "to": [100, 200], "t": 1.5},
        {"name": "wall", "from": [100, 200], "to": [100, 400], "t": 1},
    ]
    keys = can(
        AXIAL,
        segments=walls,
        imperfection={"form": "eigenmode", "modes": ["n0", "n0/z150..400", "n0/z0..190"]},
    )
    keys["supports"] = [{"at": "foot.from", "hold": "BC1r"}, {"at": "wall.to", "ring": "clamped"}]
    found = [
        o.resistance.value
        for o in made_up(lambda cell: 1.0, **keys).outcomes().values()
        if "mode_name" in o.cell.parameters and not o.cell.needs
    ]
    classical = 2e5 / math.sqrt(2.73) / 100 / 100
    assert found == pytest.approx([classical, classical, 2.25 * classical], rel=0.04)


@pytest.mark.parametrize("name", ["n", "z5..1", "n3/", "z1..", "best"])
def test_a_wrong_name_is_refused(desk, name):
    with pytest.raises(shellcap.InputError, match=r"s\.yaml, line \d+, imperfection\.modes: "):
        desk.campaign(imperfection={"form": "eigenmode", "modes": name})


def first_amplitude(made_up, **keys):
    """That of the first mode which the search offers, at the tolerance."""
    campaign = made_up(lambda cell: 1.0, **keys)
    cell = next(
        campaign.plan.cells[name] for name, (each, _) in campaign.checks[0].candidates.items() if each.mode
    )
    shapes = campaign.record(campaign.plan.cells[cell.needs]).response.modes
    return dict(with_eigenmode(cell.problem, shapes).readings)


@pytest.mark.parametrize(("edition", "tolerance"), [("draft", 0.017), (2007, 0.016)])
def test_a_hoop_mode_gets_the_curved_gauge_whatever_the_study_names(made_up, edition, tolerance):
    """The gauge is about a wave long, so it rests on two crests, and the gap is twice the amplitude."""
    grid = {"r_over_t": 100, "L_over_r": 2, "h_over_r": 2, "quality_class": "B"}
    check = {"k_GMNIA": 1, "design_load": 0.5, "edition": edition}
    read = first_amplitude(made_up, system="band", grid=grid, design_check=check)
    gap = tolerance * 100
    assert (read["gauge"], read["delta_0"]) == ("lgtheta", pytest.approx(gap))
    assert read["delta_m"] == pytest.approx(gap / 2, rel=0.1)


def test_a_column_gets_a_bow(made_up):
    grid = {"r_over_t": 10, "L_over_r": 60, "quality_class": "B"}
    keys = {
        "imperfection": {"form": "eigenmode", "modes": 1},
        "design_check": {"k_GMNIA": 1, "design_load": 1e4},
    }
    read = first_amplitude(made_up, system="axial", grid=grid, **keys)
    assert (read["gauge"], read["delta_m"]) == ("bow", pytest.approx(600 / 150))


def welds(verdict):
    cells = (
        verdict.search.trials[name].outcome.cell
        for name, (_, step) in verdict.search.candidates.items()
        if not step
    )
    return [cell.problem.model for cell in cells if "amplitude_factor" not in cell.parameters]


def widest_gap(model, length):
    """Under a straight gauge that is laid everywhere on the wall as it is built."""
    s = np.linspace(0, 150, 1501)
    moved, reach = deviation(model, Places.on(0, s), np.zeros(1), None)[:, 0, 0], round(length / 0.2)
    return ((moved[: -2 * reach] + moved[2 * reach :]) / 2 - moved[reach:-reach]).max()


@pytest.mark.parametrize("heights", [[75], [74, 76], [65, 85], [50, 75, 100], list(range(55, 96, 8))])
def test_close_welds_neither_add_nor_cancel(judged, can, heights):
    built = welds(judged(**can(AXIAL, imperfection={"form": "weld", "at": heights})))
    assert len(built[0].welds) == len(heights) and (len(built) > 1) == (len(heights) > 1)
    for model in built:
        assert widest_gap(model, 40) == pytest.approx(0.010 * 40, rel=0.01)


@pytest.mark.parametrize(
    ("keys", "check", "gap"), [({"gauge": "lgw"}, {}, 0.4), ({}, {"edition": 2007}, 0.64)]
)
def test_a_short_gauge_is_no_substitute_and_the_2007_edition_is_deeper(judged, can, keys, check, gap):
    model, *_ = welds(judged(check=check, **can(AXIAL, imperfection={"form": "weld", "at": 75} | keys)))
    assert widest_gap(model, 40) >= 0.999 * gap
    assert keys or widest_gap(model, 40) == pytest.approx(gap, rel=0.001)
