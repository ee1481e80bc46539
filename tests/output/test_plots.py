import sys

import pytest
from matplotlib import pyplot

from sympy_qpf import plot_waves

import oracles


@pytest.fixture(autouse=True)
def close_figures():
    yield
    pyplot.close("all")


def test_the_curves_are_the_counts_and_the_waves():
    parts, points = (3, 11, 11), range(-30, 60)
    top, *others = plot_waves(parts, points).axes
    assert list(top.lines[0].get_ydata()) == [oracles.count(t, parts) for t in points]
    for line, j in zip(
        [top.lines[1], *(axes.lines[0] for axes in others)], (1, 3, 11), strict=True
    ):
        expected = [float(oracles.wave(j, t, parts).real) for t in points]
        assert list(line.get_ydata()) == pytest.approx(expected)


def test_many_waves_get_a_grid_of_legible_panels():
    figure = plot_waves(range(1, 21), (0, 60))
    figure.canvas.draw()
    sizes = [axes.get_window_extent().size / figure.dpi for axes in figure.axes]
    assert len(sizes) == 20
    assert all(width > 2 and height > 0.8 for width, height in sizes)


def test_without_matplotlib_the_error_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(ImportError, match="pip install matplotlib"):
        plot_waves((1, 2), range(9))
