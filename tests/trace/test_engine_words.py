"""The words that a recording of PostgreSQL adds to a trace, and what a replay makes of them."""
import re
from pathlib import Path

import pytest
from harness import as_json, counts, poolbench, refusal, run, simulate
from postgres_model import random_recording, replay, ring_size

RECORDING = random_recording(1, 6000)
SIZES = [7, 39, 40, 159, 160, 320, 640, 5000]  # on both sides of four times each table


def write(lines, name="a.trace"):
    Path(name).write_text("".join(line + "\n" for line in lines))
    return name


def misses(lines, frames, *options):
    return simulate(write(lines), "--policy", "postgres", "--frames", frames, *options)[0]["misses"]


def without(pattern, lines=RECORDING):
    return [re.sub(rf" ({pattern})\b", "", line) for line in lines]


def without_rings(lines=RECORDING):
    return without(r"\w+=\d+", lines)


def scan(number, pages, table=None):
    return [f"t:{block} scan={number} table={table or pages}" for block in range(pages)]


def test_a_held_page_gains_no_usage():
    # With usage, A outlasts B. Without, the hand comes to A first.
    assert misses(["A", "A", "B", "C", "A"], 2) == 3
    assert misses(["A", "A held", "B", "C", "A"], 2) == 4


def test_a_scan_keeps_to_a_ring_only_if_its_table_is_over_a_quarter_of_the_pool():
    twice = scan(1, 100) + scan(2, 100)
    assert misses(twice, 400) == 100
    assert misses(twice, 399) == 100 + 68  # the first ring's 32 pages are all that stayed
    assert misses(twice, 160) == 100 + 80  # an eighth of the pool


def test_each_scan_has_a_ring_of_its_own():
    def both(first, second):
        lines = [line for block in range(64) for line in (
            f"a:{block} scan={first}", f"b:{block} scan={second}")]
        return misses(lines + [f"a:{block}" for block in range(32, 64)], 1000) - 128
    assert (both(1, 2), both(1, 1)) == (0, 16)


def test_a_ring_leaves_a_page_that_an_update_changed():
    assert misses(["t:0 w scan=1", *scan(1, 50)[1:], "t:0"], 160) == 51
    assert misses(["t:0 scan=1", "t:0 w held", *scan(1, 50)[1:], "t:0"], 160) == 50


def test_a_ring_is_remembered_among_a_thousand_others():
    others = (f"small:0 scan={number} ring=1" for number in range(2, 10**6))
    lines = [line for block in range(10) for line in (
        f"t:{block} scan=1 ring=2", *(next(others) for _ in range(1000)))]
    lines = [line.replace("small:0", f"small:{at}") for at, line in enumerate(lines)]
    assert misses(lines + ["t:7", "t:8", "t:9"], 10**5) == len(lines) + 1


@pytest.mark.parametrize("options", [
    ["--engine", "sim"], ["--engine", "sim", "--page-table", "chained"],
    ["--io", "buffered"], ["--io", "buffered", "--page-table", "extendible"]])
def test_every_engine_and_page_table_agrees_with_a_plain_model(options):
    cells = run(write(RECORDING), "--policy", "postgres", "--frames",
                ",".join(map(str, SIZES[:-1])), *options)
    assert [(cell["misses"], cell["dirty_evictions"], cell["final_flushes"])
            for cell in cells] == [replay(RECORDING, frames) for frames in SIZES[:-1]]


@pytest.mark.parametrize("frames", SIZES)
@pytest.mark.parametrize("noise", [0, 0.3])
def test_other_policies_hate_what_a_pool_of_that_size_keeps_to_a_ring(frames, noise):
    hinted = [plain + (" hate" if ring_size(line.split()[1:], frames) else "")
              for line, plain in zip(RECORDING, without_rings())]
    recorded, expected = (
        counts(simulate(name, "--policy", "love-hate,lru", "--frames", frames,
                        "--hint-noise", noise))
        for name in (write(RECORDING), write(hinted, "b.trace")))
    assert recorded == expected


@pytest.mark.parametrize("hints", ["none", "scan", "oracle"])
def test_other_hints_replace_the_rings(hints):
    recorded, expected = (
        counts(simulate(name, "--policy", "postgres,love-hate", "--frames", "40,320", "--hints",
                        hints, "--hint-noise", "0,0.2"))
        for name in (write(RECORDING), write(without_rings(), "b.trace")))
    assert recorded == expected


def test_a_ring_that_noise_makes_loved_is_not_used():
    assert misses(scan(1, 100) + scan(2, 100), 399, "--hint-noise", 1) == 100


def test_policies_without_hints_pass_over_all_the_words():
    plain = without("held|miss|new", without_rings())
    recorded, expected = (counts(simulate(name, "--policy", "lru,arc,opt,cflru", "--frames", 100))
                          for name in (write(RECORDING), write(plain, "b.trace")))
    assert recorded == expected


def test_curve_gives_what_run_does_and_finds_a_target_beyond_the_distinct_pages():
    options = write(RECORDING), "--policy", "postgres,love-hate,lru", "--frames", "40,320,5000"
    assert counts(as_json("curve", *options)["runs"]) == counts(simulate(*options))
    targets = as_json("curve", write(scan(1, 100) + scan(2, 100)), "--policy", "postgres",
                      "--target", "50%")["targets"]
    assert targets[0]["frames"] == 400


def test_a_sample_decides_on_rings_by_the_whole_pool():
    name = write([line for number in range(1, 6) for line in scan(number, 8000)])
    options = name, "--policy", "postgres", "--frames", "31999,32000"
    exact, sampled = ([cell["misses"] for cell in as_json("curve", *options, *more)["runs"]]
                      for more in ([], ["--sample", "0.1"]))
    assert exact == [40_000 - 32 * (1 + 2 + 3 + 4), 8000]
    assert sampled == pytest.approx(exact, rel=0.005)


def digest(*arguments):
    return as_json("inspect", *arguments)["digest"]


def test_text_and_csv_hold_them_all():
    # Long enough for several chunks, of which one has no ring.
    lines = RECORDING + [f"1/1:{at % 400}" for at in range(140_000)] + RECORDING
    poolbench("convert", write(lines), "-o", "b.csv")
    poolbench("convert", "b.csv", "-o", "c.trace")
    assert Path("c.trace").read_text().splitlines() == ["# poolbench text", *lines]
    assert digest("a.trace") == digest("b.csv") == digest("c.trace")


def test_numbered_pages_after_a_ring_have_none():
    poolbench("convert", write(["1 SCAN=4 Miss", "2", "3 w"]), "-o", "b.trace")
    assert Path("b.trace").read_text() == "1 miss scan=4\n2\n3 w\n"


def test_each_word_changes_the_digest():
    endings = ["", "held", "miss", "new", "scan=1", "scan=2", "vacuum=1", "load=1",
               "scan=1 table=9", "scan=1 ring=9", "scan=1 backends=9"]
    assert len({digest(write(["1", f"2 {ending}"])) for ending in endings}) == len(endings)


def test_skip_and_limit_keep_each_word_with_its_reference():
    lines = [line for line in RECORDING if "delete" not in line]
    assert digest(write(lines), "--skip", 700, "--limit", 4500) == digest(
        write(lines[700:5200], "b.trace"))


def test_a_format_without_them_says_so():
    done = poolbench("convert", write(["1 miss", "2"]), "-o", "b", "--to", "oracle-general")
    assert "the engine's misses and rings" in done.stderr


@pytest.mark.parametrize("words, cause", [
    ("miss new", "'new' contradicts"), ("scan=1 load=1", "'load=1' contradicts"),
    ("scan=1 scan=2", "'scan=2' contradicts"), ("scan=0", "from 1 to 4294967295"),
    ("scan=x", "needs a number"), ("scan=1 backends=65536", "from 1 to 65535"),
    ("table=5", "only with scan="), ("delete miss", "only with a reference"),
    ("scan", "unknown word 'scan'")])
def test_bad_words_are_refused_with_their_line(words, cause):
    message = refusal("inspect", write(["1", "2", "3", f"1 {words}"]))
    assert cause in message and "a.trace, line 4" in message


def test_other_tables_may_hold_such_words():
    assert as_json("inspect", write(["page,note", "1,table=orders", "2,miss"], "a.csv"))[
        "first_events"] == ["1", "2"]
    assert "unknown operation 'new'" in refusal("inspect", write(["page,op", "1,new"], "b.csv"))


def test_lost_events_are_said_and_kept_in_results():
    name = write(["# poolbench.lost-events = 12", "1", "2"])
    assert simulate(name, "--frames", 1)[0]["trace"]["lost_events"] == 12
    for command in (["run", "--engine", "sim", "--frames", 1], ["curve"], ["inspect"],
                    ["convert", "-o", "b.trace"]):
        assert "lost 12 events" in poolbench(command[0], name, *command[1:]).stderr
