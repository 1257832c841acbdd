"""The report, as Chromium shows it."""
import io
import os
import subprocess
from pathlib import Path
from urllib.parse import unquote

import pytest

from harness import as_json, on_one_core, poolbench, simulate
from pages import choose, each_shown, open_page, open_report, plots, rows, texts, written_report
from pictures import (FLOOD, ODD_NAMES, ZIPF, drawn, not_sanitized, odd_name_results, plot,
                      results, save)

pytestmark = not_sanitized


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """Two traces, two sizes and 15 policies: the cells, their summary and their report."""
    folder = tmp_path_factory.mktemp("study")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        cells = results("r.json", "--workload", FLOOD, "--workload", ZIPF, "--frames", "5%,20%",
                        "--write-cost", 20, "--interval", 500, "--policy",
                        "lru,fifo,lru-k,arc,cflru,clock,car,2q,slru,sieve,lfu,mru,lifo,random,opt")
        return cells["runs"], as_json("summary", "r.json"), written_report("r.json")


def test_the_first_screen_has_the_conclusion_the_ranking_and_a_picture(browser, study):
    _, summary, page = study
    open_page(browser, page)
    assert texts(browser, "h1") == [summary["conclusion"]]
    ranking = [(each["policy"], f"{each['mean_rank']:.2f}") for each in summary["policies"][:-1]]
    assert [(row["Policy"], row["Mean rank"]) for row in rows(browser, "ranking")[:-1]] == ranking
    best = [row["Policy"] for row in rows(browser, "best")]
    assert best[:10] == [policy for policy, _ in ranking[:10]]
    assert {"lru", "opt †"} <= set(best) and len(best) < 15
    assert texts(browser, "#best .leader td:first-child") == [
        policy for policy in best if policy in summary["leaders"]]
    [picture] = plots(browser, "#conclusion .leading img")
    assert set(picture.texts) & set(texts(browser, "#ranking td:first-child")) == set(best)
    assert each_shown(browser, "#conclusion .pair", "each.getBoundingClientRect().bottom")[0] < 900
    assert all(each_shown(browser, "nav a", "document.querySelector(each.hash) !== null"))


def test_each_winner_is_told_with_what_lru_needs_and_the_cheapest(browser, study):
    cells, _, page = study
    open_page(browser, page)
    shown = rows(browser, "winners")
    assert len(shown) == 4 and any(row["Best here"] != row["Cheapest by I/O cost"] for row in shown)
    for row in shown:
        lru, *_, opt = case = [cell for cell in cells if cell["size"] == row["Size"]
                               and cell["trace"]["name"].startswith(row["Trace"])]
        for column, field in ("Cheapest by I/O cost", "io_cost"), ("Best here", "misses"):
            winner = min(case[:-1], key=lambda cell: cell[field])
            assert row[column].replace(",", " ").split()[0] == winner["policy"]
        assert row["Hit ratio"] == f"{winner['hit_ratio']:.2%}"
        assert row["Ceiling (opt)"] == f"{opt['hit_ratio']:.2%}"
        assert row["Reduction"] == f"{1 - winner['misses'] / lru['misses']:+.1%}"
        assert row["Points over lru"] == f"{100 * (winner['hit_ratio'] - lru['hit_ratio']):+.2f}"
        frames = int(row["Frames for lru to match"])
        fewer, enough = simulate("--workload", lru["trace"]["name"], "--policy", "lru", "--frames",
                                 f"{frames - 1},{frames}")
        assert fewer["hits"] < winner["hits"] <= enough["hits"]


def test_choosing_filtering_and_sorting(browser, study):
    cells, _, page = study
    open_page(browser, page)

    def sorted_by(heading):
        column = texts(browser, "#cells th").index(heading) + 1
        button = browser.find_element("css selector", f"#cells th:nth-child({column}) button")
        button.send_keys(" ")
        return [row[heading] for row in rows(browser, "cells")]

    misses = [f"{each:,}" for each in sorted(cell["misses"] for cell in cells)]
    assert misses != sorted(misses)  # so sorting them as text would fail
    assert sorted_by("Misses") == misses
    assert sorted_by("Misses") == misses[::-1]
    leads = [float(each) for each in sorted_by("Points over lru")]
    assert leads == sorted(leads) and leads[0] < 0
    assert sorted_by("Rank")[-4:] == [""] * 4
    assert sorted_by("Policy")[:12:4] == ["2q", "arc", "car"]

    assert all("flood" in each.texts for each in plots(browser, ".gallery img"))
    choose(browser, "trace", "zipf")
    assert all("zipf" in each.texts for each in plots(browser, ".gallery img"))
    choose(browser, "size", "20%")
    for table, count in ("winners", 1), ("cells", 15):
        assert [(row["Trace"], row["Size"]) for row in rows(browser, table)] == (
            [("zipf", "20%")] * count)
    choose(browser, "trace", "All traces")
    browser.find_element("id", "filter").send_keys("ARC, fifo flo")
    assert sorted((row["Policy"], row["Trace"]) for row in rows(browser, "cells")) == [
        ("arc", "flood"), ("arc", "zipf"), ("fifo", "flood")]
    assert texts(browser, "output") == ["the 2 at 20%", "3 of the 30 at 20%"]
    assert browser.get_log("browser") == []


def test_a_phone_without_scripts_shows_everything_within_its_width(browser, study):
    browser.execute_cdp_cmd("Emulation.setScriptExecutionDisabled", {"value": True})
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
        "width": 390, "height": 844, "deviceScaleFactor": 1, "mobile": True})
    try:
        open_page(browser, study[2])
        assert each_shown(browser, "html", "each.scrollWidth") == [390]
        assert each_shown(browser, "#best", "each.getBoundingClientRect().right")[0] < 390
        assert len(rows(browser, "cells")) == 60 and len(texts(browser, ".gallery summary")) == 2
        assert texts(browser, "select, input, button") == []
    finally:
        browser.execute_cdp_cmd("Emulation.setScriptExecutionDisabled", {"value": False})
        browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})


def test_a_shrunk_picture_looks_the_same(browser):
    from PIL import Image, ImageChops
    from plotting.small_svg import data_url
    results("r.json", "--workload", ZIPF, "--policy", "lru")
    svg = drawn("plot", "r.json", "--kind", "trace", "-o", "-", "--to", "svg")
    small = unquote(data_url(svg).partition(",")[2]).encode()
    assert len(small) < len(svg) / 5
    shots = []
    for name, content in ("whole.svg", svg), ("small.svg", small):
        Path(name).write_bytes(content)
        browser.get(Path(name).resolve().as_uri())
        shots.append(Image.open(io.BytesIO(browser.get_screenshot_as_png())).convert("L"))
    inked = sum(shots[0].histogram()[:192])
    assert inked > 5000 and sum(ImageChops.difference(*shots).histogram()[64:]) < inked / 50
    browser.get_log("browser")


def test_the_page_is_the_same_on_one_core():
    results("r.json", "--workload", FLOOD, "--workload", ZIPF, "--policy", "lru,arc")
    page = poolbench("report", "r.json", "-o", "-").stdout
    assert page.count("<img") > 2
    assert page == poolbench("report", "r.json", "-o", "-", preexec_fn=on_one_core).stdout


def test_helpers_share_the_work_and_a_failed_share_is_done_again(monkeypatch):
    from plotting.cores import map_on_all_cores
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0, 1, 2})
    parent, items = os.getpid(), list(range(7))
    assert len(set(map_on_all_cores(lambda _: os.getpid(), items).values())) == 3
    assert map_on_all_cores(lambda item: item * item if os.getpid() == parent else os._exit(1),
                            items) == {item: item * item for item in items}
    with pytest.raises(ZeroDivisionError):
        map_on_all_cores(lambda item: 1 / (item - 5), items)


def test_ties_are_ties_and_reading_the_future_never_wins(browser):
    document = results("r.json", "--workload", "loop:pages=20:refs=200", "--frames", 10,
                       "--policy", "lru,fifo,love-hate,opt", "--hints", "oracle")
    lru, fifo, hinted, _ = document["runs"]
    assert hinted["hits"] > lru["hits"] == fifo["hits"]
    open_report(browser, "r.json")
    assert texts(browser, "h1") == ["lru and fifo tie on loop at 10 frames."]
    assert rows(browser, "winners")[0]["Best here"] == "lru and fifo tie"
    assert "Oracle hints read the future" in texts(browser, ".cautions")[0]
    assert all("Oracle hints read the future" in each.words for each in plots(browser)
               if "Hit ratio" in each.texts)


def test_the_frames_that_lru_needs_are_bracketed_or_unknown(browser):
    document = results("r.json", "--workload", ZIPF, "--policy", "lru,lru-k",
                       "--frames", "10,30,35,100", verb="curve")
    _, main, _, largest = (cell["lru_frames_to_match"] for cell in document["runs"][4:])
    assert 35 < main <= 100 < largest
    for cell in document["runs"]:
        cell["lru_frames_to_match"] = None
    save("r.json", document)
    open_report(browser, "r.json")
    assert [row["Frames for lru to match"] for row in rows(browser, "winners")][1::2] == [
        "over 35, at most 100", "over 100"]
    for size, frames in ("All sizes", 30), ("100 frames", 100):
        choose(browser, "size", size)
        assert f" {frames} frames" in plots(browser, ".gallery img")[-1].words
    open_report(browser, "r.json", "--policy", "lru-k", "--frames", 30)
    assert "lru-k has no rival" in texts(browser, "h1")[0]
    assert rows(browser, "winners")[0]["Frames for lru to match"] == "unknown"


def test_failed_cells_are_listed_even_if_no_other_finished(browser):
    Path("t").write_text("1 pin\n2\n1 unpin\n")
    results("r.json", "t", "--frames", 1, "--policy", "lru,fifo", status=3)
    open_report(browser, "r.json")
    assert texts(browser, "h1") == ["No cell finished."]
    [failed] = rows(browser, "failed")
    assert failed["Policies"] == "lru, fifo" and "every frame is pinned" in failed["Cause"]
    assert rows(browser, "winners") == [{"Trace": "t (not in the ranking)", "Size": "1 frame",
                                         "Best here": "none", "Failed": "lru and fifo"}]


def test_odd_names_stay_text_and_the_command_survives_a_shell(browser):
    document = odd_name_results("r.json")
    # Pictures of the trace itself would only slow this down.
    del document["trace_samples"]
    for cell in document["runs"]:
        del cell["series"]
        cell.update(dirty_evictions=0, final_flushes=0, io_cost=None)
    save("r.json", document)
    title = "</title><script>alert(1)</script>"
    open_report(browser, "r.json", "--title", title)
    names = list(ODD_NAMES.values())
    assert browser.title == title and browser.execute_script("return document.scripts.length") == 1
    assert [row["Trace"] for row in rows(browser, "cells")][::2] == names
    for name in names:
        choose(browser, "trace", name)
        assert name in texts(browser, "h1")[0]
    choose(browser, "trace", "All traces")
    [heat_map] = plots(browser, "#policies img")
    assert all(f"{name}; 2 frames" in heat_map.texts for name in names)
    script = "poolbench() { printf '%s\\0' \"$@\"; exit; }\n" + texts(browser, "pre")[0]
    words = subprocess.run(["bash", "-c", script], capture_output=True, check=True).stdout
    assert words.decode().split("\0")[:-1] == document["command"][1:]


def test_advice_comes_last_and_its_names_stay_text(browser):
    Path("t").write_text("".join(f'"<b>&amp;:{at % 140}"\n' for at in range(2800)))
    poolbench("advise", "t", "--policy", "lru", "--frames", 100, "--json", "advice.json")
    results("r.json", "--workload", "loop:pages=9:refs=90", "--policy", "lru,mru", "--frames", 4,
            verb="curve")
    for files in ["advice.json"], ["advice.json", "r.json"]:
        open_report(browser, *files)
        assert texts(browser, ".verdict")[-1].startswith("Use 140 frames: 95% fewer reads")
        assert texts(browser, ".tables td")[:3] == ["<b>&amp;", "2,800", "-95%"]
        assert texts(browser, ".sizes td:nth-child(3)") == ["2,800"] * 4 + ["140"] * 5
        assert "recommended" in plots(browser)[-1].texts
        assert not any(each_shown(browser, ".scroll", "each.scrollWidth > each.clientWidth")[-3:])
    assert texts(browser, "h1")[0].startswith("mru had the fewest misses")
    assert "today" in plot("advice.json").texts


def test_targets_are_answered(browser):
    results("r.json", "--refs", "1 2 1 2 1 2 1 3", "--policy", "lru", "--target", "50%,90%",
            verb="curve")
    open_report(browser, "r.json")
    assert texts(browser, "#targets td:nth-child(4)") == ["2", "out of reach"]
    assert "first use" in texts(browser, "#targets td")[-1]


def test_lost_events_follow_a_trace_into_its_results():
    Path("t").write_text("# poolbench.lost-events = 7\n1\n2\n1\n")
    results("r.json", "t", "--markdown", "r.md")
    assert "its recording lost 7 events" in Path("r.md").read_text()
    assert "lost 7 events" in plot("r.json").words
