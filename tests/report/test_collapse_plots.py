import io

import numpy as np
import pytest

from shellcap.extraction.collapse import plastic_collapse
from shellcap.report.plots.collapse import collapse_figure

pytestmark = pytest.mark.filterwarnings("error")


def drawn(figure):
    figure.savefig(io.BytesIO(), format="png", dpi=40)
    return figure


def test_a_hyperbola_is_straight_in_both_plots():
    w = np.geomspace(0.2, 30, 15)
    _, southwell, indicator = drawn(collapse_figure(plastic_collapse(w, 5 * w / (1 + w)))).axes
    secant, load = southwell.lines[1].get_data()
    assert load + secant == pytest.approx(np.full(15, 5))
    assert np.unique(indicator.lines[1].get_ydata().round(6)).tolist() == [5]


@pytest.mark.parametrize("size", [0, 1, 2, 9])
def test_a_path_without_a_load_is_drawn_with_its_reason(size):
    result = plastic_collapse(np.arange(size), np.arange(size))
    figure = drawn(collapse_figure(result))
    assert (figure.get_suptitle(), figure.get_supxlabel()) == ("No plastic collapse load", result.note)


def test_a_users_text_is_not_mathtext():
    text, w = r"$\nonsense{$", np.linspace(0, 5, 20)
    result = plastic_collapse(w, np.tanh(w))
    figure = drawn(collapse_figure(result, title=text, displacement_label=text, load_label=text))
    assert figure.axes[0].get_xlabel() == text
