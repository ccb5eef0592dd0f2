"""The page on a scene."""

import io
import re
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.select import Select
from test_page import MARKUP, number
from test_path import body_in, seek

PANELS = ["overview", "closeup", "speed", "spread"]
BALL = "sphere:radius=1"


def table(folder: Path, head: str, *rows: str) -> list[object]:
    (folder / "scene.csv").write_text("\n".join([head, *rows]))
    return ["--scene", folder / "scene.csv", "--tol", 1e-2]


def vector(text: str) -> list[float]:
    return [number(part) for part in text.strip("()").split(", ")]


def assert_drawn(page: Any) -> None:
    for name in PANELS:
        assert page.colored_share(name) > 1e-4, name
    assert not re.search("NaN|undefined|null|Infinity", page.run("return document.body.innerText"))


@pytest.fixture
def pair(tmp_path: Path) -> list[object]:
    return [*table(tmp_path, "file,x,z", f"{BALL},0,20", f"{BALL},4,23"), "--time", 150]


def test_the_page_has_the_librarys_numbers_and_is_to_scale(
    report: Any, command: Any, pair: list[object]
) -> None:
    page = report(*pair)
    assert_drawn(page)
    assert page.run("return performance.getEntriesByType('resource')") == []
    rows = np.loadtxt(io.BytesIO(command("sediment", *pair)), delimiter=",", skiprows=1)
    start, end = rows[:2, 2:5], rows[-2:, 2:5]
    listed = page.rows("body-rows")
    assert [row[:3] for row in listed] == [["0", "sphere", "free"], ["1", "sphere", "free"]]
    assert [vector(row[5]) for row in listed] == start.tolist()
    assert np.array([vector(row[6]) for row in listed]) == pytest.approx(end, abs=1e-3)
    way = end.mean(axis=0) - start.mean(axis=0)
    assert f"{np.linalg.norm(way):.3g} from its start" in page.text("verdict")
    assert (page.text("subtitle"), page.figures()["Tolerance"]) == ("2 bodies of 1 shape", "1%")
    page.find("trails").click()
    page.next_frame()
    area, before = body_in(page, "overview")
    seek(page, 1)
    moved = (body_in(page, "overview")[1] - before) / np.sqrt(area / np.pi)
    x, _, z = way
    seen = [x * np.cos(0.6), x * np.sin(0.6) * np.sin(0.3) - z * np.cos(0.3)]
    assert moved == pytest.approx(seen, rel=0.06, abs=0.1)


def test_play_scrub_turn_zoom_and_follow(report: Any, browser: Any, pair: list[object]) -> None:
    page = report(*pair, "--wall", "0,0,1")
    assert page.text("badge") == "Beside a wall"
    start = {name: page.picture(name) for name in PANELS}
    page.find("play").click()
    page.next_frame()
    assert page.picture("closeup") != start["closeup"]
    ActionChains(browser).move_to_element(page.find("spread")).click().perform()
    assert all(page.picture(name) != start[name] for name in PANELS)
    assert page.text("play") == "Play"
    assert 60 < number(page.text("clock").split()[-1]) < 75
    page.find("time").send_keys(Keys.HOME)
    assert {name: page.picture(name) for name in PANELS} == start
    ActionChains(browser).drag_and_drop_by_offset(page.find("closeup"), 60, 30).perform()
    assert [page.picture(name) != start[name] for name in PANELS] == [True, True, False, False]
    page.find("trails").click()
    browser.find_element("css selector", "#body-rows button").click()
    assert page.find("followed").get_property("value") == "0"
    for share in (0, 1):
        seek(page, share)
        area, center = body_in(page, "closeup")
        assert center == pytest.approx([0, 0], abs=4)
    page.find("distance").send_keys(Keys.END)
    page.next_frame()
    assert body_in(page, "closeup")[0] < area / 50


def test_the_nearer_body_hides_the_farther(report: Any, tmp_path: Path) -> None:
    """The first view is from that direction, and the first body alone is blue."""
    toward = 4 * np.array([np.sin(0.6) * np.cos(0.3), -np.cos(0.6) * np.cos(0.3), np.sin(0.3)])
    areas = []
    for sign in (-1, 1):
        other = f"{BALL},{','.join(map(str, sign * toward))}"
        page = report(*table(tmp_path, "file,x,y,z", f"{BALL},0,0,0", other), "--time", 0)
        areas.append(body_in(page, "closeup")[0])
    assert areas[0] > 5000 > 100 > areas[1]


def test_joints_swimmers_and_held_bodies_in_si(report: Any, tmp_path: Path) -> None:
    head = "file,x,fz,fixed,b1,parent,joint,px,ay,rate"
    rows = [f"{BALL},0,0,1,,,,,,", f"{BALL},4,0,,,0,motor,2,1,1", f"{BALL},20,-1e-12,,1e-6,,,,,"]
    page = report(*table(tmp_path, head, *rows), "--unit", "um", "--viscosity", 1e-3, "--time", 0.1)
    assert_drawn(page)
    listed = page.rows("body-rows")
    assert [row[2] for row in listed] == ["held still", "motor to 0", "swims"]
    assert vector(listed[2][3]) == [0, 0, -1e-12]
    turned = 1e-6 * np.array([2 + 2 * np.cos(0.1), 0, -2 * np.sin(0.1)])
    assert vector(listed[1][6]) == pytest.approx(turned, abs=1e-9)
    assert (page.text("speed-title"), page.figures()["Duration"]) == ("Speed, m/s", "0.1 s")


def test_a_thousand_bodies_are_thinned_and_listed_by_hundreds(report: Any, tmp_path: Path) -> None:
    places = 12 * np.indices((10, 10, 10)).reshape(3, -1).T
    cloud = table(tmp_path, "file,x,y,z", *(f"{BALL},{x},{y},{z}" for x, y, z in places))
    page = report(*cloud, "--time", 1, "--interval", 0.01)
    assert_drawn(page)
    assert "51 of 101 frames" in page.text("overview-note")
    assert [row[0] for row in page.rows("body-rows")] == [str(body) for body in range(100)]
    Select(page.find("listed")).select_by_visible_text("300 to 399")
    assert vector(page.rows("body-rows")[21][5]) == places[321].tolist()
    page.find("followed").send_keys("999")
    assert page.run("return document.querySelector('.followed button').textContent") == "999"
    page.find("followed").send_keys("9")
    page.next_frame()
    assert page.text("closeup-note") == "The view moves with the bodies."


@pytest.mark.usefixtures("phone")
def test_names_stay_text_in_a_tank_on_a_phone(report: Any, command: Any, tmp_path: Path) -> None:
    for name, side in [("body", 1), ("tank", 9)]:
        sides = [f"{axis}={side}" for axis in "xyz"]
        shape = command("shape", "box", *sides, "--format", "stl-text").decode()
        (tmp_path / f"{name}.stl").write_text(f"solid {MARKUP * 3}\n" + shape.split("\n", 1)[1])
    scene = table(tmp_path, "file", "body.stl")
    page = report(*scene, "--tank", tmp_path / "tank.stl", "--time", 0, "--title", MARKUP)
    assert page.run("return document.documentElement.scrollWidth") == 360
    assert page.colored_share("closeup") > 0.01
    assert (page.text("title"), page.text("badge")) == (MARKUP, "In a tank")
    assert page.figures()["Tank"] == page.rows("body-rows")[0][1] == MARKUP * 3
    assert page.run("return document.querySelectorAll('img, b, i').length") == 0
    whole = page.picture("overview")
    Select(page.find("framing")).select_by_value("path")
    assert page.picture("overview") != whole
