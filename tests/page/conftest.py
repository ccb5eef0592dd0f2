"""A headless Chromium, and the command that makes its pages (STOKESLET names it)."""

import json
import os
import shutil
import subprocess

import pytest
from selenium import webdriver
from selenium.webdriver.chrome.service import Service


def stokeslet(*arguments):
    command = [os.environ["STOKESLET"], *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout


class Page:
    def __init__(self, browser, path):
        self.browser = browser
        browser.get(path.as_uri())

    def run(self, script, *arguments):
        return self.browser.execute_script(script, *arguments)

    def find(self, name):
        return self.browser.find_element("id", name)

    def text(self, name):
        return self.find(name).get_property("textContent")

    def rows(self, name):
        script = "return [...arguments[0].rows].map((r) => [...r.cells].map((c) => c.textContent))"
        return self.run(script, self.find(name))

    def figures(self, name="figures"):
        texts = self.run(
            "return [...arguments[0].children].map((c) => c.textContent)", self.find(name)
        )
        return dict(zip(texts[::2], texts[1::2], strict=True))

    def next_frame(self):
        self.browser.execute_async_script("requestAnimationFrame(() => arguments[0]())")

    def picture(self, name):
        self.next_frame()
        return self.run("return arguments[0].toDataURL()", self.find(name))

    def colored_share(self, name):
        """Of a canvas's pixels: frames, labels and the bare sphere are gray and do not count."""
        script = """
            const {width, height} = arguments[0];
            const bytes = arguments[0].getContext("2d").getImageData(0, 0, width, height).data;
            let count = 0;
            for (let i = 0; i < bytes.length; i += 4) {
                const color = bytes.subarray(i, i + 3);
                count += bytes[i + 3] > 128 && Math.max(...color) - Math.min(...color) > 50;
            }
            return count / width / height;"""
        return self.run(script, self.find(name))

    def move(self, percents):
        script = """arguments[0].value = arguments[1];
            arguments[0].dispatchEvent(new Event("input"));"""
        for axis, percent in zip("xyz", percents, strict=True):
            self.run(script, self.find(f"offset-{axis}"), percent)
        self.next_frame()


@pytest.fixture(scope="session")
def browser():
    chromium, driver = shutil.which("chromium"), shutil.which("chromedriver")
    assert all([chromium, driver]), "these tests need chromium and chromedriver on the PATH"
    options = webdriver.ChromeOptions()
    options.binary_location = chromium
    # Chromium's sandbox does not start as root, which is how containers run.
    for flag in [
        "--headless=new",
        "--no-sandbox",
        "--disable-dev-shm-usage",
        "--disable-gpu",
        "--host-resolver-rules=MAP * ~NOTFOUND",
        "--window-size=1300,1500",
    ]:
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    with webdriver.Chrome(options=options, service=Service(driver)) as chrome:
        yield chrome


@pytest.fixture
def phone(browser):
    metrics = {"width": 360, "height": 740, "deviceScaleFactor": 2, "mobile": True}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
    yield
    browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})


@pytest.fixture
def command():
    return stokeslet


@pytest.fixture
def ask():
    return lambda *arguments: json.loads(stokeslet(*arguments, "--json"))


@pytest.fixture
def report(browser, tmp_path):
    """Opens the report on a file. An error in the browser's console fails the test."""

    def open_report(*arguments):
        path = tmp_path / "page.html"
        stokeslet("report", *arguments, "-o", path)
        assert path.stat().st_size < 3e6
        return Page(browser, path)

    yield open_report
    assert browser.get_log("browser") == []
