from dataclasses import replace
from io import BytesIO

import matplotlib
import numpy as np
import pytest

from shellcap.report.paper.chart import ShownCurve
from shellcap.report.plots.curves import draw_capacity_curves
from shellcap.rrd.capacity_curve import CapacityCurve
from shellcap.rrd.fit import METHODS, fit_curve
from shellcap.rrd.points import CurvePoints
from shellcap.rules.comparison import PublishedCurve

pytestmark = pytest.mark.filterwarnings("error")
AT = np.array([0.2, 0.35, 0.5, 0.8, 1.2, 2.0])
CHI = CapacityCurve(0.72, 0.5, 0.3, 1.1, 1.0, 0.6).chi(AT)
CRITERIA = ("limit_point",) * 2 + ("kink",) + ("bifurcation",) * 3
ONES = np.ones(6)
POINTS = CurvePoints("a", "fy", AT**2, CHI * AT**2, AT**2, ONES, 0.72 * ONES, ONES, CRITERIA, "perfect")


def draw(*curves):
    shown = [ShownCurve({"load_case": p.label}, p, [fit_curve(p, m) for m in METHODS]) for p in curves]
    figure = draw_capacity_curves(shown)
    figure.savefig(BytesIO(), format="svg")
    return figure


def marked(axes, marker):
    (line,) = [line for line in axes.lines if line.get_marker() == marker]
    return line.get_xydata()


def legend(figure):
    return [text.get_text() for text in figure.legends[0].get_texts()]


def test_both_forms_show_the_points_by_criterion():
    traditional, modified = draw(POINTS).axes
    assert marked(traditional, "s") == pytest.approx(np.c_[AT, CHI][:2])
    assert marked(modified, "^") == pytest.approx(np.c_[CHI * AT**2, CHI][2:3])
    assert "kappa" not in traditional.get_xlabel() + traditional.get_ylabel()


def test_a_partial_fit_is_drawn_only_where_it_is_fixed_and_lost_points_are_counted():
    figure = draw(replace(POINTS, resistance=np.where(AT < 0.6, np.nan, POINTS.resistance)))
    assert legend(figure)[0] == "3 of 6 points left out; fit incomplete"
    assert marked(figure.axes[0], "|")[:, 0] == pytest.approx(AT[:3])
    (line,) = [line.get_xydata() for line in figure.axes[0].lines if line.get_linestyle() == "--"]
    assert line[np.isfinite(line[:, 1]), 0].min() == pytest.approx(1.2)


def test_kappa_is_shown_for_an_imperfect_reference():
    figure = draw(replace(POINTS, plastic_reference="imperfect"), replace(POINTS, label="b"))
    assert "kappa" in figure.axes[0].get_xlabel() and "kappa" in figure.axes[0].get_ylabel()
    assert legend(figure)[:2] == ["a", "b (\N{GREEK SMALL LETTER KAPPA} = 1)"]


def test_user_text_is_shown_as_typed():
    text = r"_cost $\nonsense{$"
    figure = draw(replace(POINTS, label=text), POINTS)
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        figure.savefig(svg := BytesIO(), format="svg")
    assert f">{text}<".encode() in svg.getvalue()


@pytest.mark.parametrize("curves", [[], [replace(POINTS, resistance=np.nan * ONES)]])
def test_an_empty_plot_says_so(curves):
    assert draw(*curves).axes[0].texts[0].get_text() == "No resistances to show"


def test_ten_curves_have_ten_colours():
    handles = draw(*[replace(POINTS, label=str(n)) for n in range(10)]).legends[0].legend_handles[:10]
    assert len({handle.get_color() for handle in handles}) == 10


def test_a_published_curve_takes_its_colour_and_is_dotted_out_of_range():
    rule = PublishedCurve("A rule", AT, 0.9 * CHI, AT > 0.3)
    modified = draw_capacity_curves(
        [ShownCurve({"t": 1}, POINTS), ShownCurve({"t": 2}, POINTS, (), rule)]
    ).axes[1]
    band, dotted = [line for line in modified.lines if line.get_alpha()]
    assert band.get_xydata()[1:] == pytest.approx(0.9 * np.c_[CHI * AT**2, CHI][1:])
    assert np.isfinite(dotted.get_ydata()).tolist() == [True] + [False] * 5
    assert band.get_color() == modified.figure.legends[0].legend_handles[1].get_color()
    assert legend(modified.figure)[-2:] == [
        "A rule",
        "out of its range",
    ]
