"""The page on a path beside a boundary."""

import io
import re

import numpy as np
import pytest
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.select import Select
from test_page import MARKUP, number

PANELS = ["overview", "closeup", "gap", "speed"]
BALL = ["sphere:radius=1", "--tol", 1e-2]


@pytest.fixture
def trimer(tmp_path):
    """Three beads, which are solved in no time."""
    np.savetxt(tmp_path / "trimer.xyzr", [[-0.5, 0, 0, 0.5], [0.5, 0, 0, 0.5], [0, 0.9, 0, 0.5]])
    return [tmp_path / "trimer.xyzr", "--method", "rpy"]


def assert_drawn(page):
    for name in PANELS:
        assert page.colored_share(name) > 1e-4, name
    assert not re.search("NaN|undefined|null|Infinity", page.run("return document.body.innerText"))


def seek(page, share):
    script = "arguments[0].value = arguments[1]; arguments[0].dispatchEvent(new Event('input'))"
    page.run(script, page.find("time"), share)
    page.next_frame()


def body_in(page, name):
    """The area and the center of the body, which alone is far bluer than it is red."""
    script = """
        const {width, height} = arguments[0];
        const bytes = arguments[0].getContext("2d").getImageData(0, 0, width, height).data;
        let area = 0, x = 0, y = 0;
        for (let i = 0; i < width * height; i++) {
            const red = bytes[4 * i], green = bytes[4 * i + 1], blue = bytes[4 * i + 2];
            if (bytes[4 * i + 3] === 255 && blue > green && green > 2 * red) {
                area++, x += i % width - width / 2, y += i / width - height / 2;
            }
        }
        return [area, x / area, y / area];"""
    area, *center = page.run(script, page.find(name))
    return area, np.array(center)


def test_the_page_has_the_librarys_numbers_and_is_to_scale(report, ask, command):
    options = [*BALL, "--wall", "0,0,1", "--position", "0,0,8"]
    page, placed = report(*options, "--time", 100), ask("mobility", *options)
    assert_drawn(page)
    assert page.run("return performance.getEntriesByType('resource')") == []
    assert page.text("badge") == "Beside a wall"
    assert "no orbits" in page.text("limits")
    cells = "[...document.querySelectorAll('#tensor-rows td')]"
    exact = page.run(f"return {cells}.map((cell) => Number(cell.title))")
    assert exact == np.ravel(placed["mobility"]).tolist()
    error = float(page.figures()["Error estimate"].rstrip("%")) / 100
    assert error == pytest.approx(placed["error_estimate"], rel=0.05)
    ratios = [number(text) for text in page.figures("ratios").values()]
    assert ratios == pytest.approx(placed["speed_ratios"], abs=1e-4)
    assert page.figures("start")["Gap"] == "7"
    rows = np.loadtxt(
        io.BytesIO(command("sediment", *options, "--time", 100)), delimiter=",", skiprows=1
    )
    fall, height = 8 - rows[-1, 3], rows[-1, 3]
    assert f"{fall:.3g} from its start. Its gap goes from 7 to {height - 1:.3g}." in page.text(
        "verdict"
    )
    area, start = body_in(page, "overview")
    seek(page, 1)
    moved = body_in(page, "overview")[1] - start
    radius = np.sqrt(area / np.pi)
    assert moved / radius == pytest.approx([0, fall * np.cos(0.3)], rel=0.06, abs=0.05)


def test_play_scrub_and_turn(report, browser, trimer):
    page = report(*trimer, "--free-surface", "0,0,-1", "--position", "0,0,-2", "--time", 80)
    assert page.text("badge") == "Beside a free surface"
    start = {name: page.picture(name) for name in PANELS}
    page.find("play").click()
    page.next_frame()
    assert page.picture("overview") != start["overview"]
    ActionChains(browser).move_to_element(page.find("gap")).click().perform()
    for name in PANELS:
        assert page.picture(name) != start[name], name
    assert page.text("play") == "Play"
    assert 30 < number(page.text("clock").split()[-1]) < 40
    page.find("time").send_keys(Keys.HOME)
    assert {name: page.picture(name) for name in PANELS} == start
    ActionChains(browser).drag_and_drop_by_offset(page.find("closeup"), 60, 30).perform()
    assert [page.picture(name) != start[name] for name in PANELS] == [True, True, False, False]


def test_a_landing_in_si_tells_of_contact(report, trimer):
    weight = ["--unit", "um", "--viscosity", 1e-3, "--force", "0,0,-1e-12", "--time", 0.2]
    page = report(*trimer, *weight, "--wall", "1,0,3", "--position", "0,0,3", "--contact-gap", 0.1)
    assert_drawn(page)
    assert "ontact" in page.text("warning-list")
    assert page.text("verdict").endswith("to 1.00e\N{MINUS SIGN}7 m.")
    assert (page.text("gap-title"), page.text("speed-title")) == ("Gap, m", "Speed, m/s")


def test_the_close_up_follows_a_body_in_a_huge_tank(report):
    page = report(*BALL, "--tank", "sphere:radius=2000", "--position", "0,0,-1000", "--time", 100)
    assert page.figures("start")["Tank\N{RIGHT SINGLE QUOTATION MARK}s size"] == (
        "4000 \N{MULTIPLICATION SIGN} 4000 \N{MULTIPLICATION SIGN} 4000"
    )
    for share in (0, 1):
        seek(page, share)
        area, center = body_in(page, "closeup")
        assert center == pytest.approx([0, 0], abs=4)
    assert body_in(page, "overview")[0] < 100
    Select(page.find("framing")).select_by_value("path")
    page.find("distance").send_keys(Keys.END)
    page.next_frame()
    assert body_in(page, "overview")[0] > 1000
    assert body_in(page, "closeup")[0] < area / 50


@pytest.mark.usefixtures("phone")
def test_names_stay_text_on_a_phone(report, command, tmp_path):
    shape = command("shape", "box", "x=9", "y=9", "z=9", "--format", "stl-text").decode()
    (tmp_path / "tank.stl").write_text(f"solid {MARKUP * 3}\n" + shape.split("\n", 1)[1])
    page = report(*BALL, "--tank", tmp_path / "tank.stl", "--time", 0, "--title", MARKUP)
    assert page.run("return document.documentElement.scrollWidth") == 360
    assert page.colored_share("closeup") > 0.01
    assert page.text("title") == MARKUP
    assert page.figures("start")["Tank"] == MARKUP * 3
    assert page.run("return document.querySelectorAll('img, b, i').length") == 0


def test_a_long_brownian_path_is_thinned(report, trimer):
    heat = ["--kt", 1, "--time", 100, "--interval", 0.01]
    page = report(*trimer, "--wall", "0,0,1", "--position", "0,0,3", *heat)
    assert_drawn(page)
    assert "2,501 of 10,001 rows" in page.text("overview-note")
    assert "Brownian" in page.text("speed-note")
