"""Matplotlib's figures and the report in a notebook."""

import subprocess
import sys
from html.parser import HTMLParser

import numpy as np
import pytest
from matplotlib import pyplot
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

import stokeslet
from stokeslet import plot


@pytest.fixture(autouse=True)
def _no_window():
    pyplot.switch_backend("agg")
    yield
    pyplot.close("all")


def legend(axes):
    return {text.get_text() for text in axes.get_legend().get_texts()}


def test_panels_show_the_trajectories(propeller, tmp_path):
    starts = Rotation.random(2, random_state=3)
    figure = plot.panels(propeller, orientations=starts, duration=900)
    above, space, sphere = figure.axes
    end = propeller.trajectory(900, orientation=starts[0]).positions[-1]
    assert_allclose(above.lines[0].get_xydata()[-1], end[:2], rtol=1e-5)
    assert_allclose(np.array(space.lines[0].get_data_3d())[:, -1], end, rtol=1e-5)
    assert (legend(sphere), len(sphere.collections)) == ({"center", "saddle"}, 6)
    figure.savefig(tmp_path / "panels.png")
    assert pyplot.imread(tmp_path / "panels.png").std() > 0.01


def test_panels_mark_cycles(propeller):
    offsets = np.random.default_rng(1).normal(scale=0.02, size=(20, 3))
    body = next(each for each in map(propeller.shift, offsets) if each.analyze().limit_cycles)
    label = f"{body.analyze().limit_cycles[0].stability} cycle"
    assert label in legend(plot.panels(body, orientations=1).axes[2])


@pytest.mark.parametrize("load", [None, stokeslet.Load(force=(0, 0, 0), dipole=(1, 0, 0))])
def test_panels_of_a_body_that_does_not_drift(ball, load):
    figure = plot.panels(ball, load, 3)
    figure.canvas.draw()
    assert_allclose(figure.axes[0].lines[0].get_xydata(), 0, atol=1e-9)


def test_flow_slice(solved_ball):
    axes = plot.flow_slice(solved_ball, [6 * np.pi, 0, 0], plane="xz", extent=2, resolution=9).axes[
        0
    ]
    speed, outline = axes.collections[0].get_array(), axes.collections[-1].get_segments()
    assert_allclose([speed[4, 8], speed[8, 4], speed[4, 4]], [11 / 16, 13 / 32, 1], atol=1e-2)
    assert_allclose(np.linalg.norm(outline, axis=-1), 1, rtol=2e-2)


def test_the_extras_are_optional():
    script = "import sys; sys.modules.update(matplotlib=None, scipy=None); import stokeslet.plot"
    result = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=False
    )
    assert result.stderr.endswith("pip install 'stokeslet[plot]'\n")


def test_report_in_a_notebook(pebble, tmp_path):
    report, tags = pebble.report(title='Pebble "><img src=x>'), []

    class Parser(HTMLParser):
        def handle_starttag(self, tag, attributes):
            tags.append((tag, dict(attributes)))

    Parser().feed(report._repr_html_())
    assert [(tag, attributes["srcdoc"]) for tag, attributes in tags] == [("iframe", report.html)]
    assert "Pebble" in report.html
    assert "<img src=x>" not in report.html
    report.write(tmp_path / "page.html")
    assert (tmp_path / "page.html").read_text() == report.html
    assert [file.name for file in tmp_path.iterdir()] == ["page.html"]
