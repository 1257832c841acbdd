"""Opens reports in Chromium, and reads what is visible."""
import json
import os
import shutil
from pathlib import Path
from urllib.parse import unquote

import pytest
from pictures import Plot, drawn


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    webdriver = pytest.importorskip("selenium.webdriver")
    program, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if not program or not driver:
        pytest.skip("chromium and chromedriver are not both on PATH")
    options = webdriver.ChromeOptions()
    options.binary_location = program
    for flag in ("headless", "disable-gpu", "disable-quic", "no-first-run", "disable-sync",
                 "disable-background-networking", "disable-component-update",
                 "disable-dev-shm-usage", "window-size=1280,1000",
                 f"user-data-dir={tmp_path_factory.mktemp('profile')}"):
        options.add_argument("--" + flag)
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    with webdriver.Chrome(service=webdriver.chrome.service.Service(driver),
                          options=options) as chromium:
        chromium.get("about:blank")
        yield chromium


def written_report(*arguments):
    Path("report.html").write_bytes(drawn("report", *arguments, "-o", "-"))
    return Path("report.html").resolve()


def open_page(browser, path):
    """Checks that the page loads with nothing on the console and asks for no other resource."""
    browser.get_log("performance")
    browser.get(path.as_uri())
    events = [json.loads(each["message"])["message"] for each in browser.get_log("performance")]
    requests = [each["params"]["request"]["url"] for each in events
                if each["method"] == "Network.requestWillBeSent"]
    assert [url for url in requests if not url.startswith("data:")] == [path.as_uri()]
    assert browser.get_log("browser") == []


def open_report(browser, *arguments):
    open_page(browser, written_report(*arguments))


def each_shown(browser, selector, value):
    return browser.execute_script(
        "return Array.from(document.querySelectorAll(arguments[0]))"
        f".filter(each => each.checkVisibility()).map(each => {value})", selector)


def texts(browser, selector):
    return each_shown(browser, selector, "each.textContent")


def rows(browser, table):
    """The table is given by its id, or by a selector."""
    table = table if "." in table else "#" + table
    headings = texts(browser, f"{table} th")
    return [dict(zip(headings, row)) for row in each_shown(
        browser, f"{table} tbody tr", "Array.from(each.cells, cell => cell.textContent)")]


def plots(browser, selector="img"):
    images = each_shown(browser, selector, "[each.naturalWidth, each.src]")
    assert images and all(width > 0 for width, _ in images)
    return [Plot(unquote(source.partition(",")[2])) for _, source in images]


def choose(browser, menu, words):
    from selenium.webdriver.support.select import Select
    Select(browser.find_element("id", menu)).select_by_visible_text(words)
