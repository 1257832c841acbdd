"""What the plots show, read back from SVG and compared with the result JSON."""
import base64
import copy
import io
import json
import re
from pathlib import Path

import pytest

from harness import ROOT, poolbench, recount, refusal
from pictures import FLOOD, SVG, ZIPF, close, drawn, field, not_sanitized, plot, results, save

pytestmark = not_sanitized
DEFAULT_POLICIES = ("lru", "lru-k", "love-hate", "opt")


def test_several_sizes_give_a_curve_with_a_panel_for_each_trace():
    document = results("r.json", "--workload", FLOOD, "--workload", ZIPF, verb="curve")
    picture = plot("r.json", "--title", "Two $traces$")
    assert {"Two $traces$", "Hit ratio", "Pool size (frames, log scale)"} <= set(picture.texts)
    assert picture.panels == 2
    for panel, trace in enumerate(document["runs"][at]["trace"] for at in (0, -1)):
        for policy in DEFAULT_POLICIES:
            assert picture.values(panel, policy, "x", log=True) == close(
                field(document, "frames", trace=trace, policy=policy))
            assert picture.values(panel, policy, "y") == close(
                field(document, "hit_ratio", trace=trace, policy=policy))


def test_one_size_gives_bars_best_first():
    document = results("r.json", "--workload", ZIPF)
    picture = plot("r.json")
    ranked = sorted(document["runs"], key=lambda cell: -cell["hits"])
    for cell in ranked:
        assert max(picture.values(0, cell["policy"], "x")) == close(cell["hit_ratio"])
        assert f"{cell['hit_ratio']:.2%}" in picture.texts
    assert [text for text in picture.texts if text in DEFAULT_POLICIES] == [
        cell["policy"] for cell in ranked]


def test_a_stored_result_is_drawn():
    stored = ROOT / "tests/stored/version-1.json"
    picture = plot(stored)
    assert "version-1" in picture.texts
    for panel, cell in enumerate(json.loads(stored.read_text())["runs"]):
        assert max(picture.values(panel, cell["policy"], "x")) == close(cell["hit_ratio"])


def test_time_counts_the_warm_up_and_a_short_last_interval():
    document = results("r.json", "--workload", FLOOD, "--warmup", 500, "--interval", 400)
    picture = plot("r.json", "--kind", "time")
    assert "warm-up of 500" in picture.words
    for cell in document["runs"]:
        assert picture.values(0, cell["policy"], "x") == close(
            [900, 1300, 1700, 2100, 2500, 2900, 3000])
        assert picture.values(0, cell["policy"], "y") == close(cell["series"]["hit_ratio"])


def test_latency_is_the_share_of_references_at_least_so_slow():
    document = results("r.json", "--workload", "zipf:pages=40:refs=200", "--policy", "lru",
                       "--io", "buffered", engine="disk")
    latency = document["runs"][0]["latency_ns"]["all"]
    latency.update(histogram=[[100, 110, 150], [110, 120, 30], [9000, 10000, 20]], max=9500)
    save("r.json", document)
    picture = plot("r.json", "--kind", "latency")
    assert picture.values(0, "lru", "x", log=True) == close([100, 110, 120, 9000, 9500])
    assert picture.values(0, "lru", "y", log=True) == close([1, 0.25, 0.1, 0.1, 1 / 200])
    assert "buffered I/O" in picture.words


def test_io_plots_misses_against_write_backs_and_flushes():
    document = results("r.json", "--workload", ZIPF)
    picture = plot("r.json", "--kind", "io")
    for cell in document["runs"]:
        assert picture.values(0, cell["policy"], "x") == close([cell["misses"]])
        assert picture.values(0, cell["policy"], "y") == close(
            [cell["dirty_evictions"] + cell["final_flushes"]])


def test_a_curve_names_the_traces_that_it_leaves_out():
    results("one.json", "--workload", FLOOD)
    results("curve.json", "--workload", ZIPF, "--points", 3, verb="curve")
    picture = plot("one.json", "curve.json")
    assert picture.panels == 1 and "Not shown: 1 trace with one pool size." in picture.texts


def test_the_axis_fits_the_data_and_measures_what_is_asked():
    document = results("r.json", "--workload", "zipf:pages=300:refs=3k:theta=1.2", "--frames",
                       "16,64,128", "--policy", "lru,lfu,fifo", "--page-size", 8192)
    lru, lfu, fifo = (field(document, "hit_ratio", policy=each) for each in ("lru", "lfu", "fifo"))
    assert 0.3 < min(fifo) - 0.1 < min(plot("r.json").tick_values(0, "y"))

    misses = plot("r.json", "--y", "miss-ratio", "--log", "--x", "bytes")
    assert "Miss ratio (log scale)" in misses.texts
    assert misses.values(0, "lfu", "y", log=True) == close([1 - each for each in lfu])
    assert misses.values(0, "lfu", "x", log=True) == close([2**17, 2**19, 2**20])

    # The baseline is there although --policy leaves it out.
    difference = plot("r.json", "--y", "difference", "--policy", "fifo")
    assert difference.values(0, "fifo", "y") == close([100 * (a - b) for a, b in zip(fifo, lru)])
    common = ("r.json", "--y", "difference", "--against", "lfu", "--frames", 16, "--x", "bytes")
    bars = plot(*common)
    assert min(bars.values(0, "fifo", "x")) == close(100 * (fifo[0] - lfu[0]))
    assert "Hit ratio minus lfu's (points)" in bars.texts and "128 KiB" in bars.words
    own, base = (field(document, "series", policy=each)[0]["hit_ratio"] for each in ("lru", "lfu"))
    assert plot(*common, "--kind", "time").values(0, "lru", "y") == close(
        [100 * (a - b) for a, b in zip(own, base)])


def test_what_an_axis_cannot_show_is_left_out_and_said_so():
    results("a.json", "--workload", "loop:pages=20:refs=200", "--frames", "5,10,20",
            "--policy", "lru,mru")
    picture = plot("a.json", "--log")
    assert picture.markers(0, "lru") == 1 and picture.markers(0, "mru") == 3
    assert "Left out where the hit ratio is 0" in picture.words
    assert "leave out --log" in refusal("plot", "a.json", "--log", "--policy", "lru",
                                        "--frames", "5,10", "-o", "p.svg")
    results("b.json", "--workload", "loop:pages=20:refs=200", "--frames", 15, "--policy", "mru")
    picture = plot("a.json", "b.json", "--y", "difference")
    assert picture.values(0, "mru", "x", log=True) == close([5, 10, 20])
    assert "Left out where there is no lru to compare with." in picture.texts


def test_a_parameter_sweep_has_a_line_for_each_other_setting():
    document = results("r.json", "--workload", "burst:hot=40:cold=400:refs=3k",
                       "--policy", "lru,lru-k:k=2/3:crp=20/0/4")
    picture = plot("r.json")
    for k in (2, 3):
        assert picture.values(1, f"lru-k:k={k}", "x") == close([0, 4, 20])
        assert picture.values(1, f"lru-k:k={k}", "y") == close(
            [field(document, "hit_ratio", policy=f"lru-k:k={k}:crp={crp}")[0]
             for crp in (0, 4, 20)])
    assert picture.values(1, "lru", "y")[-1] == close(document["runs"][0]["hit_ratio"])
    assert picture.markers(1, "lru") == 0 and picture.tick_values(1, "x") == [0, 4, 20]
    assert plot("r.json", "--parameter", "k").values(1, "lru-k:crp=4", "x") == close([2, 3])
    lru, *settings = field(document, "misses")
    grid = [each.text for each in picture.groups["panel0"].iter(SVG + "text") if "%" in each.text]
    assert sorted(grid) == sorted(
        f"{(lru - own) / max(lru, own):+.1%}".replace("-", "−") for own in settings)


def test_a_sweep_of_several_traces_is_averaged():
    work = ("--workload", FLOOD, "--workload", ZIPF, "--policy", "lru,lru-k:crp=0/5/50")
    misses = field(results("r.json", *work), "misses")
    cuts = [[(lru - own) / max(lru, own) for own in rest]
            for lru, *rest in (misses[:4], misses[4:])]
    picture = plot("r.json")
    assert picture.panels == 3
    assert picture.values(0, "mean", "y") == close([sum(pair) / 2 for pair in zip(*cuts)])
    results("r.json", *work, "--seed", "1,2,3,4,5")
    assert plot("r.json").panels == 1


@pytest.mark.parametrize("kind", ["curve", "bars", "box", "heatmap"])
def test_a_figure_for_a_paper(kind):
    results("r.json", "--workload", FLOOD, "--workload", ZIPF, "--frames", "10,30",
            "--policy", "lru,lru-k,lru-k:k=3,opt")
    work = ("r.json", "--kind", kind, "--width", "5in", "--label", "lru-k:k=3=K=3", "--label",
            "lru=LRU")
    small, large = plot(*work), plot(*work, "--font-size", 10, "--no-footnotes")
    assert small.root.get("width") == large.root.get("width") == "360pt"
    assert {"LRU", "K=3", "lru-k"} <= set(large.texts) and "lru" not in large.texts
    assert "future" in small.words and "future" not in large.words
    assert large.font_sizes() == close([1.25 * each for each in small.font_sizes()])
    assert all(0 < float(x) < 360 for each in large.root.iter(SVG + "text") if (x := each.get("x")))


def test_what_a_figure_for_a_paper_refuses_and_tells():
    results("r.json", "--workload", ZIPF, "--frames", "10,30", "--policy", "lru,fifo,opt")
    work = ("plot", "r.json", "-o", "p.pdf")
    for options, message in [(["--width", 3], "in, mm, cm or pt"), (["--label", "arc=A"], "fifo"),
                             (["--label", "lru=fifo"], "one name"),
                             (["--width", "1in", "--font-size", 20], "no room")]:
        assert message in refusal(*work, *options)
    done = poolbench(*work, "--width", "127mm", "--no-footnotes")
    assert "for the caption: Shaded" in done.stderr
    assert b"/MediaBox [ 0 0 360 " in Path("p.pdf").read_bytes()


def test_a_grid_takes_a_label_for_its_policy():
    results("r.json", "--workload", ZIPF, "--frames", 10, "--policy", "lru,lru-k:k=2/3:crp=0/2/5")
    assert "LRU-K" in plot("r.json", "--kind", "sweep", "--label", "lru-k=LRU-K").texts


def test_a_workload_sweep_joins_traces_at_the_same_share_of_their_pages():
    document = results("r.json", "--workload", "zipf:pages=1k/300/0.6k:refs=2k:theta=0.8",
                       "--workload", FLOOD, "--policy", "lru,lfu", "--frames", "5%,20%")
    picture = plot("r.json")
    assert picture.panels == 2 and "zipf:pages" in picture.texts
    assert "Not shown: 1 trace without this sweep." in picture.texts
    for panel, size in enumerate(("5%", "20%")):
        large, small, middle, _ = field(document, "hit_ratio", policy="lfu", size=size)
        assert picture.values(panel, "lfu", "x") == close([300, 600, 1000])
        assert picture.values(panel, "lfu", "y") == close([small, middle, large])
    assert plot("r.json", "--parameter", "pages").texts == picture.texts


def test_a_sweep_that_includes_all_is_not_to_scale():
    results("r.json", "--workload", ZIPF, "--policy", "lru-k:retain=all/0/100")
    picture = plot("r.json")
    assert "retain, not to scale" in picture.texts
    assert [label for _, label in picture.ticks(0, "x")] == ["0", "100", "all"]


def test_hint_noise_is_swept_or_else_named():
    document = results("r.json", "--workload", FLOOD, "--hint-noise", "0,0.1,0.4")
    ratios = field(document, "hit_ratio", policy="love-hate")
    picture = plot("r.json")
    assert picture.values(0, "love-hate", "x") == close([0, 0.1, 0.4])
    assert picture.values(0, "love-hate", "y") == close(ratios)
    bars = plot("r.json", "--kind", "bars")
    assert max(bars.values(0, "love-hate (noise 0.4)", "x")) == close(ratios[2])
    assert bars.texts.count("lru") == 1


def test_the_trace_is_page_against_time():
    Path("t").write_text("10\n30 w\n20\n10 w\n")
    results("r.json", "t", "--frames", 2)
    picture = plot("r.json", "--kind", "trace")
    assert [picture.values(0, "read", axis) for axis in "xy"] == [close([1, 3]), close([0, 1])]
    assert [picture.values(0, "write", axis) for axis in "xy"] == [close([2, 4]), close([2, 0])]


def test_policies_and_their_variants_can_be_told_apart():
    variants = ["lru-k", *(f"lru-k:k=3:crp={crp}" for crp in (0, 5, 10, 20)), "fifo", "watt"]
    results("r.json", "--workload", ZIPF, "--policy", ",".join(variants), "--frames", "10,40")
    picture = plot("r.json", "--kind", "curve")
    looks = [picture.look(0, each) for each in variants]
    assert len({colour for colour, _, _ in looks}) == len(variants)
    assert len({marker[0] for _, _, marker in looks}) == len(variants)
    assert plot("r.json", "--policy", "watt").look(0, "watt")[1:] == looks[-1][1:]

    from plotting.styles import BUILT_IN
    from plotting.wording import abridged
    in_greyscale = {(each.marker, each.dash, each.hollow) for each in BUILT_IN.values()}
    assert len(in_greyscale) == len(BUILT_IN)
    first, second = abridged([f"p:{'a=1:' * 9}k={k}{':z=1' * 12}" for k in (2, 3)], 44).values()
    assert "k=2" in first and "k=3" in second and len(first) <= 44


def test_filters_keep_only_the_cells_asked_for():
    document = results("r.json", "--workload", FLOOD, "--workload", ZIPF, "--frames", "10%,7,99",
                       "--policy", "lru,lru-k,lru-k:k=3,opt")
    picture = plot("r.json", "--trace", "ZIPF", "--policy", "lru-k", "--frames", "10%,28KiB")
    assert picture.panels == 1 and "zipf" in picture.texts
    assert {"lru", "opt"}.isdisjoint(picture.texts) and "lru-k" in picture.texts
    tenth = document["runs"][-1]["trace"]["distinct_pages"] // 10
    assert picture.values(0, "lru-k:k=3", "x", log=True) == close([7, tenth])


def test_files_join_only_where_their_settings_and_counts_agree():
    common = ("--workload", ZIPF, "--policy", "lru,love-hate")
    first = results("a.json", *common, "--frames", "10,20")
    results("b.json", *common, "--frames", "20,80")
    unhinted = results("c.json", *common, "--frames", "10,20", "--hints", "none")
    picture = plot("a.json", "b.json", "c.json")
    assert picture.panels == 1
    assert picture.values(0, "love-hate", "x", log=True) == close([10, 20, 80])
    assert picture.values(0, "love-hate (no hints)", "y") == close(
        field(unhinted, "hit_ratio", policy="love-hate"))

    files = []
    for name, value in [("seed", 2), ("warmup", 9), ("engine", "disk"), ("page_table", "chained"),
                        ("page_size", 512), ("write_cost", 3), ("misses", 1)]:
        files.append(f"{name}.json")
        other = copy.deepcopy(first)
        for cell in other["runs"]:
            recount(cell, **{name: cell["misses"] + value if name == "misses" else value})
        save(files[-1], other)
    picture = plot("a.json", *files)
    assert picture.panels == 7
    for remark in ("seed 2", "warm-up of 9", "disk engine", "chained page table", "512-byte pages",
                   "write cost 3", "before: a.json, after: misses.json"):
        assert remark in picture.words


def test_before_and_after_share_a_panel():
    before = results("before.json", "--workload", ZIPF, "--policy", "lru,arc", "--frames", "10,40")
    after = copy.deepcopy(before)
    changed = next(cell for cell in after["runs"] if cell["policy"] == "arc")
    recount(changed, misses=changed["misses"] + 100)
    save("after.json", after)
    old, new = (field(each, "hit_ratio", policy="arc") for each in (before, after))
    picture = plot("before.json", "after.json")
    assert picture.panels == 1 and not picture.has(0, "lru (before)")
    assert picture.values(0, "arc (before)", "y") == close(old)
    assert picture.values(0, "arc", "y") == close(new)
    bars = plot("before.json", "after.json", "--kind", "bars")
    assert bars.panels == 2 and not bars.has(1, "arc (before)")
    assert [max(bars.values(0, each, "x")) for each in ("arc (before)", "arc")] == close(
        [old[0], new[0]])
    save("again.json", before)
    assert "from again.json" in plot("before.json", "after.json", "again.json").words


def test_estimates_and_oracle_hints_are_labelled():
    results("r.json", "--workload", "zipf:refs=20k", "--sample", "20%", "--hints", "oracle",
            "--frames", "500,1000", verb="curve")
    for kind in ("curve", "heatmap"):
        words = plot("r.json", "--kind", kind).words
        assert "estimate from a 20% sample" in words and "love-hate (oracle)" in words
        assert "Oracle hints read the future" in words


def test_failed_cells_and_missing_ones_are_left_out_and_said_so():
    Path("t").write_text("1 pin\n2\n3\n2\n1 unpin\n")
    document = results("r.json", "t", "--frames", "1,2,3", "--policy", "lru", status=3)
    document["complete"] = False
    document["experiment"]["shard_count"] = 3
    save("r.json", document)
    picture = plot("r.json")
    assert picture.values(0, "lru", "x", log=True) == close([2, 3])
    for gap in ("lru on t at 1 frame (at reference 2: every frame is pinned",
                "r.json is incomplete", "1 of 3 shards"):
        assert gap in picture.words
    assert "every cell failed" in refusal("plot", "r.json", "--frames", 1, "-o", "p.svg")


@pytest.mark.parametrize("suffix", ["svg", "pdf"])
def test_the_same_results_give_the_same_bytes(suffix):
    results("r.json", "--workload", ZIPF)
    poolbench("plot", "r.json", "-o", f"a.{suffix}")
    Path("matplotlibrc").write_text("axes.facecolor: red\ntext.usetex: True\n")
    poolbench("plot", "r.json", "-o", f"b.{suffix}")
    assert Path(f"a.{suffix}").read_bytes() == Path(f"b.{suffix}").read_bytes()
    assert b"date" not in Path(f"a.{suffix}").read_bytes().lower()


def test_bad_input_is_refused_and_the_old_picture_is_kept():
    document = results("r.json", "--workload", ZIPF, "--frames", 30)
    damaged, clashing = copy.deepcopy(document), copy.deepcopy(document)
    damaged["runs"][1]["series"]["hit_ratio"][0] = "high"
    clashing["runs"].append(copy.deepcopy(document["runs"][0]))
    recount(clashing["runs"][-1], misses=1999)
    save("damaged.json", damaged)
    save("clashing.json", clashing)
    save("empty.json", {**document, "runs": []})
    Path("p.svg").write_text("old")
    for arguments, cause in [
            (["damaged.json", "--policy", "lru-k"], "damaged.json: runs[1].series.hit_ratio must"),
            (["clashing.json"], "two different results for"),
            (["empty.json"], "no cells"),
            (["absent.json"], "absent.json"),
            (["p.svg"], "cannot also be an output"),
            (["r.json", "--kind", "latency"], "--engine disk"),
            (["r.json", "--kind", "sweep"], "nothing is swept"),
            (["r.json", "--kind", "io", "--parameter", "k"], "only with --kind sweep"),
            (["r.json", "--kind", "box", "--y", "miss-ratio"], "--y does not go with --kind box"),
            (["r.json", "--kind", "bars", "--log"], "only with curve, time, sweep"),
            (["r.json", "--y", "difference", "--log"], "can be 0 or less"),
            (["r.json", "--kind", "profile"], "r.json is not from 'poolbench inspect --json'"),
            (["r.json", "--policy", "arc"], "there are lru, lru-k, love-hate, opt"),
            (["r.json", "--frames", 31], "there are 30"),
            (["r.json", "--trace", "loop"], ZIPF)]:
        message = refusal("plot", *arguments, "-o", "p.svg")
        assert cause in message and message.count("\n") == 1
    assert Path("p.svg").read_text() == "old"
    assert ".svg, .png or .pdf" in refusal("plot", "r.json", "-o", "p.jpg")


def test_why_is_drawn_with_its_reason_and_who_missed():
    document = results("r.json", "--workload", FLOOD, "--policy", "lru,lru-k", "--frames", 50,
                       "--why")
    why = document["runs"][1]["why"]
    picture = plot("r.json")
    assert {"only lru missed", "only lru-k missed", "both missed"} <= set(picture.texts)
    assert why["reason"] in picture.words

    from matplotlib.image import imread
    svg = drawn("plot", "r.json", "-o", "-", "--to", "svg")
    pixels = imread(io.BytesIO(base64.b64decode(re.search(rb'png;base64,([^"]*)', svg)[1])))
    assert [[red > blue + 0.1 for red, _, blue, _ in band] for band in pixels] == [
        [letter in "ABCD" for letter in band] for band in why["map"]]

    why["map"][0] = "x"
    save("r.json", document)
    assert "why.map" in refusal("plot", "r.json", "-o", "p.svg")
    results("r.json", "--workload", FLOOD)
    assert "run --why" in refusal("plot", "r.json", "--kind", "why", "-o", "p.svg")
