import re

import numpy as np
import pytest
from selenium.webdriver import ActionChains, Keys

PANELS = ["body", "orbits", "above", "paths", "tumble"]
MARKUP = "</script><img src=x onerror=alert(1)><b>&amp;\"'<!--"
COUNTS = {"No": 0, "Closed": 0, "One": 1, "Two": 2, "Three": 3}


def number(text):
    return float(text.replace("\N{MINUS SIGN}", "-"))


def commas(vector):
    return ",".join(repr(float(part)) for part in vector)


def save_tensor(path, b, c=(1, 1, 1), error="nan"):
    """With these means of A and C, the like sphere's radius, the sliders' unit, is 1."""
    b = np.asarray(b, float)
    matrix = np.block([[np.diag([1.6, 1.3, 1.1]), b.T], [b, np.diag(c)]])
    np.savetxt(path, matrix, header=f"stokeslet tensor format: 1\nerror estimate: {error}")
    return path


@pytest.fixture
def paddles(command, tmp_path):
    command("shape", "paddles", "-o", tmp_path / "paddles.stl")
    return tmp_path / "paddles.stl"


@pytest.fixture
def top(tmp_path):
    return save_tensor(tmp_path / "top.txt", np.diag([0, 0.03, -0.02]), (1.5, 0.8, 0.7))


def assert_drawn(page):
    for name in PANELS:
        assert page.colored_share(name) > (0.01 if name == "body" else 2e-4), name
    assert not re.search("NaN|undefined|null|Infinity", page.run("return document.body.innerText"))


def assert_agrees(page, analysis):
    """The page's table has the library's fixed points and cycles, to the digits that it shows."""
    rows, points = page.rows("steady-rows"), analysis["fixed_points"]
    assert sorted(row[0] for row in rows) == sorted(point["stability"] for point in points)
    fastest = max([abs(point["spin"]) for point in points], default=0)
    for stability, direction, spin, speed in rows:
        shown = np.array([number(part) for part in direction.split(", ")])
        point = max(points, key=lambda point: shown @ point["direction"])
        assert shown == pytest.approx(point["direction"], abs=0.0051)
        assert stability == point["stability"]
        assert number(spin) == pytest.approx(point["spin"], rel=6e-3, abs=1e-6 * fastest)
        assert number(speed) == pytest.approx(point["settling_speed"], rel=6e-3)
    cycles = sorted(re.findall(r"cycle, (\w+), with a period of ([\d.]+)", page.text("cycles")))
    wanted = sorted((cycle["stability"], cycle["period"]) for cycle in analysis["limit_cycles"])
    assert [(kind, pytest.approx(float(time), rel=6e-3)) for kind, time in cycles] == wanted
    ends = [end for end in points + analysis["limit_cycles"] if end["stability"] == "stable"]
    assert COUNTS[page.text("badge").split()[0]] == len(ends)


def test_panels_are_drawn_with_the_librarys_numbers(report, ask, paddles):
    options = [paddles, "--tol", 1e-2]
    page, mobility = report(*options), ask("mobility", *options)
    assert_drawn(page)
    assert page.run("return performance.getEntriesByType('resource')") == []
    cells = "[...document.querySelectorAll('#tensor-rows td')]"
    exact = page.run(f"return {cells}.map((cell) => Number(cell.title))")
    assert exact == np.ravel(mobility["mobility"]).tolist()
    shown = [[number(text) for text in row[1:]] for row in page.rows("tensor-rows")]
    np.testing.assert_allclose(shown, mobility["mobility"], rtol=1e-4, atol=1e-5)
    error = float(page.figures()["Error estimate"].rstrip("%")) / 100
    assert error == pytest.approx(mobility["error_estimate"], rel=0.05)
    analysis = ask("analyze", *options)
    assert page.text("verdict") == analysis["summary"]
    assert_agrees(page, analysis)


def test_a_slider_redraws_orbits_and_verdict_and_reset_restores_them(report, top):
    page = report(top)
    before = {name: page.picture(name) for name in PANELS}
    verdict = page.text("verdict")
    assert page.text("badge") == "Closed orbits"
    for axis in "xyz":
        page.find(f"slider-{axis}").send_keys(Keys.ARROW_RIGHT * 4)
    assert page.find("offset-y").get_property("value") == "0.2"
    for name in PANELS:
        assert page.picture(name) != before[name], name
    assert page.text("badge") == "Two final motions"
    page.find("reset").click()
    assert page.picture("orbits") == before["orbits"]
    assert page.text("verdict") == verdict


@pytest.mark.parametrize(
    ("percents", "badge"),
    [
        ((1, 0, 0), "Closed orbits"),
        ((0, 0.5, 0), "One final motion"),
        ((0.1, 0.1, 0.1), "Two final motions"),
        ((10, -20, 30), "One final motion"),
    ],
)
def test_moved_center_agrees_with_the_library(report, ask, top, percents, badge):
    page = report(top)
    page.move(percents)
    assert page.text("badge") == badge
    assert_agrees(page, ask("analyze", top, "--shift", commas(np.divide(percents, 100))))


def test_random_offsets_agree_with_the_library(report, ask, top):
    page, random, cycles = report(top), np.random.default_rng(1), 0
    for percents in np.round(random.normal(size=(30, 3)) * [1, 0.6, 0.6], 3):
        page.move(percents.tolist())
        analysis = ask("analyze", top, "--shift", commas(percents / 100))
        assert_agrees(page, analysis)
        cycles += len(analysis["limit_cycles"])
    assert cycles > 0


def test_an_offset_within_the_error_changes_no_verdict(report, ask, tmp_path):
    ball = save_tensor(tmp_path / "ball.txt", np.zeros((3, 3)), error=1e-3)
    page = report(ball)
    for percent, badge in [(0.05, "No rotation, within the error"), (1, "One final motion")]:
        page.move((0, 0, percent))
        assert page.text("badge") == badge
        assert_agrees(page, ask("analyze", ball, "--shift", f"0,0,{percent / 100}"))


def test_a_dipole_alone_is_changed_by_the_sliders(report, ask, top):
    page = report(top, "--force", "0,0,0", "--dipole", "0,0,2", "--field", "3,0,0")
    assert page.text("offset-title") == "Change the dipole"
    page.move((50, 0, 0))
    assert page.rows("steady-rows")[0][:2] == ["stable", "0.45, 0.00, 0.89"]


def test_dragging_turns_the_body(report, browser, top):
    page = report(top)
    before = page.picture("body"), page.picture("orbits")
    ActionChains(browser).drag_and_drop_by_offset(page.find("body"), 60, 30).perform()
    assert page.picture("body") != before[0]
    assert page.picture("orbits") != before[1]


def test_play_moves_the_body_and_pause_stops_it(report, top):
    page = report(top)
    start = page.picture("tumble")
    page.find("play").click()
    page.next_frame()
    assert page.text("play") == "Pause"
    assert page.picture("tumble") != start
    page.find("play").click()
    assert page.picture("tumble") == page.picture("tumble") != start


def test_names_stay_text(report, command, tmp_path):
    facets = command("shape", "box", "--format", "stl-text").decode().split("\n", 1)[1]
    path = tmp_path / "<i>box&amp;.stl"
    path.write_text(f"solid {MARKUP}\n{facets}")
    page = report(path, "--tol", 1e-2)
    assert path.name in page.text("title")
    assert MARKUP in page.text("subtitle")
    page = report(path, "--tol", 1e-2, "--title", MARKUP + " \N{SNOWFLAKE}")
    assert page.text("title") == page.browser.title == MARKUP + " \N{SNOWFLAKE}"
    assert page.run("return document.querySelectorAll('img, b, i').length") == 0


def test_a_sphere_in_si_has_its_weight_over_its_area_as_traction(report, command, tmp_path):
    command("shape", "sphere", "radius=5", "-o", tmp_path / "ball.stl")
    options = ["--unit", "um", "--viscosity", 1e-3, "--density", 2000, "--fluid-density", 1000]
    page = report(tmp_path / "ball.stl", "--tol", 1e-2, *options)
    assert page.colored_share("body") > 0.4
    assert page.text("badge").startswith("No rotation")
    assert page.text("units").startswith("SI")
    traction = 1000 * 9.80665 * 5e-6 / 3
    value, unit = page.text("scale-top").split()
    assert unit == "Pa"
    assert traction < number(value) < 1.3 * traction


def test_a_point_list_is_drawn_as_beads_and_its_warnings_show(report, ask, tmp_path):
    turn = np.linspace(0, 9, 60)
    points = np.column_stack([np.cos(turn), np.sin(turn), turn / 3])
    np.savetxt(tmp_path / "coil.xyz", np.vstack([points, points[:1]]))
    page = report(tmp_path / "coil.xyz")
    assert_drawn(page)
    assert page.text("scale-name") == "Force on a node"
    warnings = ask("mobility", tmp_path / "coil.xyz")["warnings"]
    assert warnings
    assert page.find("warning-list").text.splitlines() == warnings


def test_a_tensor_alone_is_drawn_as_axes(report, top):
    page = report(top)
    assert_drawn(page)
    assert not page.find("scale").is_displayed()


def test_a_large_scan_makes_a_small_page(report, command, tmp_path):
    command("shape", "grain", "facets=60000", "-o", tmp_path / "scan.stl")
    page = report(tmp_path / "scan.stl", "--method", "oseen", "--points", 300)
    assert_drawn(page)
    assert page.text("body-note").startswith("Simplified")


@pytest.mark.usefixtures("phone")
def test_nothing_overflows_a_phone(report, top):
    page = report(top, "--title", "a_long_name_" * 12)
    assert page.run("return document.documentElement.scrollWidth") == 360
    assert_drawn(page)
