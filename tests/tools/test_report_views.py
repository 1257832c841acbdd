"""The report's sections, menus, address, CSV, print and commands, driven in Chromium."""
import base64
import csv
import json
import os
import re
import shutil
import subprocess
import time
from pathlib import Path

import pytest
from harness import BUILD, ROOT, as_json, counts, poolbench
from pages import choose, each_shown, open_page, open_report, plots, rows, texts, written_report
from pictures import FLOOD, ZIPF, not_sanitized, results

pytestmark = not_sanitized
POLICIES = ("--policy", "lru,arc,mru")


@pytest.fixture(scope="module")
def uneven(tmp_path_factory):
    """Two traces that share one size of three: their files, and the report."""
    folder = tmp_path_factory.mktemp("uneven")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        results("a.json", "--workload", FLOOD, "--frames", "100,9", *POLICIES)
        results("b.json", "--workload", ZIPF, "--frames", "100,20", *POLICIES)
        return [folder / "a.json", folder / "b.json"], written_report("a.json", "b.json")


def options(browser, menu):
    return browser.execute_script(
        f"return Array.from(document.getElementById('{menu}').options, each => each.text)")[1:]


def test_the_menus_offer_what_exists_and_all_of_the_page_follows(browser, uneven):
    files, page = uneven
    open_page(browser, page)
    assert len(rows(browser, "cells")) == 12
    for trace, sizes in ("All traces", [9, 20, 100]), ("flood", [9, 100]), ("zipf", [20, 100]):
        choose(browser, "size", "All sizes")
        choose(browser, "trace", trace)
        assert options(browser, "size") == [f"{each} frames" for each in sizes]
        for frames in sizes:
            choose(browser, "size", f"{frames} frames")
            traces = {9: ["flood"], 20: ["zipf"], 100: ["flood", "zipf"]}[frames]
            assert options(browser, "trace") == traces
            chosen = ["--trace", trace] * (trace in traces)
            summary = as_json("summary", *files, "--frames", frames, *chosen)
            assert texts(browser, "h1") == [summary["conclusion"]]
            assert [row["Policy"] for row in rows(browser, ".best")] == [
                each["policy"] for each in summary["policies"]]
            assert {row["Size"] for row in rows(browser, "cells")} == {f"{frames} frames"}
            for picture in plots(browser):
                assert set(re.findall(r"(\d+) frames", picture.words)) == {str(frames)}
                assert not chosen or trace in picture.texts


def test_the_address_holds_the_view(browser, uneven):
    open_page(browser, uneven[1])
    choose(browser, "size", "100 frames")
    browser.find_element("id", "filter").send_keys("ru")
    for _ in range(2):
        browser.find_element("xpath", "//*[@id='cells']//button[.='Misses']").send_keys(" ")
    browser.find_element("link text", "Every cell").send_keys("\n")
    shown, address = rows(browser, "cells"), browser.current_url
    misses = [int(row["Misses"].replace(",", "")) for row in shown]
    assert len(misses) == 4 and misses == sorted(misses, reverse=True)
    browser.get("about:blank")
    browser.get(address)
    assert rows(browser, "cells") == shown and browser.execute_script("return scrollY") > 0
    assert texts(browser, "#table output") == ["4 of the 6 at 100 frames"]
    browser.get("about:blank")
    browser.get(uneven[1].as_uri() + "#trace=flood&size=20+frames&cells=none")
    assert texts(browser, "#table output") == ["the 6 on flood"]
    assert browser.get_log("browser") == []


def test_the_rows_are_saved_as_csv_that_a_spreadsheet_reads(browser):
    Path("=1+1").write_text("1\n2\n3\n" * 400 + "4\n5\n4\n" * 500)
    cells = results("r.json", "=1+1", "--frames", 2, *POLICIES, "--io", "buffered", engine="disk")
    open_report(browser, "r.json")
    browser.execute_cdp_cmd("Browser.setDownloadBehavior",
                            {"behavior": "allow", "downloadPath": os.getcwd()})
    browser.find_element("id", "filter").send_keys("lru, mru")
    browser.find_element("css selector", ".csv").send_keys(" ")
    for _ in range(300):
        if not Path("cells.csv").exists():
            time.sleep(0.1)
    with open("cells.csv", encoding="utf-8-sig") as file:
        saved = {row["Policy"]: row for row in csv.DictReader(file)}
    lru, _, mru = cells["runs"]
    assert list(saved) == ["lru", "mru"] and saved["mru"]["Trace"] == "'=1+1"
    assert int(saved["mru"]["Misses"]) == mru["misses"] > 1000
    assert saved["mru"]["Reduction"] == f"{lru['misses'] / mru['misses'] - 1:.1%}"
    assert float(saved["mru"]["p99 latency (ns)"]) == pytest.approx(
        mru["latency_ns"]["all"]["p99"], rel=1e-5)
    assert "−" not in "".join(texts(browser, "td"))


def test_unlike_experiments_each_have_a_section_and_none_is_dropped(browser):
    results("a.json", "--workload", FLOOD, "--policy", "lru,love-hate", "--frames", 50, "--why")
    results("scan.json", "--workload", FLOOD, "--policy", "love-hate", "--frames", 50,
            "--hints", "scan")
    results("b.json", "--workload", ZIPF, "--workload", "loop:refs=2k", "--policy", "fifo,arc",
            "--frames", "10,20")
    conclusions = [as_json("summary", *files)["conclusion"]
                   for files in (["a.json", "scan.json"], ["b.json"])]
    poolbench("merge", "a.json", "b.json", "scan.json", "-o", "all.json")
    for files in ["a.json", "b.json", "scan.json"], ["all.json"]:
        open_report(browser, *files)
        assert texts(browser, ".verdict") == conclusions
        assert [len(rows(browser, each)) for each in ("cells", "cells-2")] == [3, 8]
    [first] = rows(browser, "#section .reasons")
    assert first["Best here"].startswith("love-hate (perfect hints)")
    assert first["Why"].startswith("Scans push out lru's hot set")
    assert first["Without perfect hints"] == "love-hate (scan hints)"
    choose(browser, "trace-2", "loop")
    assert [len(rows(browser, each)) for each in ("cells", "cells-2")] == [3, 4]
    open_report(browser, "all.json", "--against", "arc")
    assert "against arc" in texts(browser, "#conclusion-2 .aside")[0]


def loaded_report(browser):
    document = results("r.json", "--workload", ZIPF, "--policy", "lru,clock", "--io", "buffered",
                       "--clients", 2, "--rate", "20k,1G", "--frames", "10%,20%", engine="disk")
    open_report(browser, "r.json")
    return document["runs"]


def test_a_load_leads_with_its_times_and_marks_a_missed_rate(browser):
    cells = loaded_report(browser)
    assert "references a second, short of the rate, with a p99 of" in texts(browser, "h1")[0]
    assert list(rows(browser, "best")[0])[:5] == [
        "Policy", "References a second", "Rate", "p99 latency", "Latch"]
    assert sorted((row["Policy"], row["References a second"], row["Latch"], row["Rate"])
                  for row in rows(browser, "cells")) == sorted(
        (cell["policy"], f"{cell['references_per_second']:,.0f}", cell["latch"],
         "missed" * (not cell["rate_kept"])) for cell in cells)


def printed_pages(browser):
    pdf = browser.execute_cdp_cmd("Page.printToPDF", dict(
        paperWidth=8.27, paperHeight=11.69, marginLeft=1, marginRight=1, marginTop=1,
        marginBottom=1))["data"]
    text = subprocess.run(["pdftotext", "-layout", "-", "-"], input=base64.b64decode(pdf),
                          capture_output=True, check=True).stdout
    return text.decode().split("\f")


def overhang_in_print(browser):
    """How far each table sticks out of A4 with margins of an inch."""
    browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": "print"})
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
        "width": 601, "height": 930, "deviceScaleFactor": 1, "mobile": False})
    try:
        return max(each_shown(browser, "table", "each.getBoundingClientRect().right")) - 601
    finally:
        browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": ""})
        browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="pdftotext is not installed")
def test_printed_tables_keep_their_columns_and_repeat_their_headings(browser):
    loaded_report(browser)
    assert overhang_in_print(browser) <= 0
    cells = results("r.json", "--workload", FLOOD, "--workload", ZIPF, "--policy", "all",
                    "--frames", "1%,2%,5%,10%", "--interval", "1M")["runs"]
    open_report(browser, "r.json")
    assert overhang_in_print(browser) <= 0
    row = re.compile(r"^ *\S+(?: †)? +(?:flood|zipf) +\d+% .* ([\d,]+)$", re.M)
    pages = [page for page in printed_pages(browser) if row.search(page)]
    assert len(pages) > 2 and all("Evictions" in page for page in pages)
    assert sorted(int(cost.replace(",", "")) for page in pages for cost in row.findall(page)) == (
        sorted(cell["io_cost"] for cell in cells))


def test_the_commands_make_folders_on_the_way_and_ask_for_piped_traces(browser):
    Path("in").mkdir()
    Path("t.trace").write_text("1\n2\n1\n")
    Path("in/e.ini").write_text("trace = ../t.trace\nengine = sim\n")
    poolbench("run", "--config", "in/e.ini", "--json", "a.json")
    poolbench("run", "-", "--engine", "sim", "--json", "b.json", stdin=b"1\n2\n")
    open_report(browser, "a.json", "b.json")
    [script] = texts(browser, "pre")
    assert "pipe it in again" in script
    shutil.rmtree("in")
    assert "Not the same" not in subprocess.run(
        ["bash", "-ec", script], input="1\n2\n", capture_output=True, text=True, check=True,
        env={**os.environ, "PATH": f"{BUILD}:{os.environ['PATH']}"}).stdout


def test_the_commands_give_the_same_counts_in_an_empty_folder(browser):
    Path("in").mkdir()
    Path("out").mkdir()
    Path("in/t.csv").write_text("".join(f"{at},{at * at % 31}\n" for at in range(300)))
    shutil.copy(ROOT / "policies/examples/python_lru.py", "in")
    Path("in/e.ini").write_text("trace = *.csv\nworkload = zipf:refs=1k\ncolumns = page=2,op=none\n"
                                "plugin = python_lru.py\npolicy = python-lru, mru\nframes = 2-3\n"
                                "engine = sim\ncsv = ../out/e.csv\nseed = 5\n")
    for shard in "01":
        poolbench("run", "--config", "in/e.ini", "--shard", f"{shard}/2", "--seed", 7,
                  f"--json=out/{shard}.json")
    poolbench("run", "--refs", "1 2 1 3", "--data-dir", "out", "--json", "out/r.json")
    poolbench("merge", "out/0.json", "out/1.json", "-o", "out/e.json")
    poolbench("merge", "out/e.json", "out/r.json", "-o", "out/all.json")
    poolbench("curve", "--workload", ZIPF, "--points", 2, "--json", "all.json")
    originals = {"all.json": "out/all.json", "all-2.json": "all.json", "1.json": "out/1.json"}
    open_report(browser, *originals.values())
    assert texts(browser, ".input") == ["in/t.csv", "in/python_lru.py"]
    Path("fresh/in").mkdir(parents=True)
    for each in texts(browser, ".input"):
        shutil.copy(each, "fresh/in")

    def run(script):
        return subprocess.run(["bash", "-ec", script], cwd="fresh", capture_output=True, text=True,
                              env={**os.environ, "PATH": f"{BUILD}:{os.environ['PATH']}"},
                              check=True).stdout

    [script] = texts(browser, "pre")
    assert "Not the same" not in run(script) and Path("fresh/report.html").exists()
    for name, original in originals.items():
        assert counts(json.loads(Path("fresh", name).read_text())["runs"]) == counts(
            json.loads(Path(original).read_text())["runs"])
    Path("fresh/in/t.csv").write_text("0,1\n1,2\n")
    assert "Not the same trace: t.csv" in run(script.rpartition("\n")[0])
