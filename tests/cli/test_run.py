"""The options and outputs of `run`."""
import csv
import io
import json
import os
import pty
import subprocess
from pathlib import Path

import pytest
from harness import ROOT, SCHEMA, as_json, command, counts, poolbench, refusal, simulate

SIM = ["run", "--engine", "sim"]
BELADY = "1 2 3 4 1 2 5 1 2 3 4 5"


def test_cells_are_ordered_by_trace_then_policy_then_frames_as_given():
    Path("b").write_text("1\n2\n")
    results = as_json(*SIM, "--workload", "Loop:pages=2/3:refs=9", "b", "--refs", "7 7",
                      "--policy", "OPT,lru-k:K=3/1", "--policy", "fifo", "--frames", "2,1")
    SCHEMA.validate(results)
    cells = results["runs"]
    assert [(cell["trace"]["name"], cell["policy"], cell["frames"]) for cell in cells] == [
        (trace, policy, frames)
        for trace in ["loop:pages=2:refs=9", "loop:pages=3:refs=9", "b", "7 7"]
        for policy in ["opt", "lru-k:k=3", "lru-k:k=1", "fifo"] for frames in [2, 1]]
    assert cells[2]["parameters"] == {"k": 3, "crp": 0, "retain": "all"}


def test_frames_as_counts_bytes_and_shares():
    cells = simulate("--workload", "loop:pages=100:refs=100", "--policy", "lru",
                     "--page-size", 8192, "--frames", "7,1.5k,1MiB,1MB,29%,0.1%,200%")
    assert [cell["frames"] for cell in cells] == [7, 1500, 128, 122, 29, 1, 200]


@pytest.mark.parametrize("warmup", ["3", "50%"])
def test_a_warm_up_is_replayed_but_not_counted(warmup):
    Path("t").write_text("1 w\n2 w\n3\n3\n4\n3 w\n")
    assert counts(simulate("t", "--policy", "lru", "--frames", 2, "--warmup", warmup)) == [
        {"references": 3, "hits": 2, "misses": 1, "evictions": 1, "dirty_evictions": 1,
         "final_flushes": 1}]


def test_the_series_shows_each_interval():
    [cell] = simulate("--refs", "9 1 1 1 2 3 3 3", "--policy", "lru", "--frames", 1,
                      "--warmup", 1, "--interval", 3)
    assert cell["series"] == {"interval": 3, "hit_ratio": [0.6667, 0.3333, 1]}


def test_lru_frames_to_match():
    opt, lru = simulate("--refs", BELADY, "--policy", "opt,lru", "--frames", 3)
    assert (opt["lru_frames_to_match"], lru["lru_frames_to_match"]) == (5, 3)


def test_trace_samples_rank_the_page_numbers():
    Path("t").write_text("500\n7 w\n90 pin\n90 unpin\n500\n")
    [sample] = as_json(*SIM, "t")["trace_samples"]
    assert (sample["time"], sample["page"], sample["write"]) == (
        [1, 2, 3, 4], [2, 0, 1, 2], [0, 1, 0, 0])


def test_repeats_keep_their_samples():
    [cell] = simulate("--refs", BELADY, "--policy", "lru", "--frames", 3, "--repeat", 5)
    assert cell["misses"] == 10
    assert cell["seconds"] == sorted(cell["samples"]["seconds"])[2]


def test_the_seed_decides_random_choices():
    def misses(*seed):
        return simulate("--workload", "loop:pages=50:refs=5k", "--policy", "random",
                        "--frames", 25, *seed)[0]["misses"]
    assert misses() == misses("--seed", 1) != misses("--seed", 2)


def test_the_table_marks_the_best_and_the_way_to_opt():
    table = poolbench(*SIM, "--refs", BELADY, "--policy", "lru,fifo,opt", "--frames", 3).stdout
    rows = [line.split() for line in table.splitlines() if line.startswith("       3")]
    assert rows == [["3", "opt", "41.67%", "████▏", "100%", "7", "4", "0", "7"],
                    ["3", "fifo", "*", "25.00%", "██▌", "33%", "9", "6", "0", "9"],
                    ["3", "lru", "16.67%", "█▋", "0%", "10", "7", "0", "10"]]
    assert table.endswith("\nfifo had the fewest misses on " + BELADY
                          + " at 3 frames, with 10.0% fewer misses than lru.\n")


@pytest.mark.parametrize("verb", ["run", "curve"])
def test_a_range_of_frames_shows_beladys_anomaly(verb):
    work = (verb, "--engine", "sim", "--refs", BELADY, "--frames", "3-5", "--policy")
    assert [cell["frames"] for cell in as_json(*work, "fifo")["runs"]] == [3, 4, 5]
    assert ("(Belady's anomaly): fifo has 9 with 3 frames, and 10 with 4.\n"
            in poolbench(*work, "lru,fifo,opt").stdout)
    assert "anomaly" not in poolbench(*work, "lru,opt").stdout


@pytest.mark.parametrize("sizes", ["5-3", "0-2", "1-2-3", "1%-5%", "1-1M", "1.5-3"])
def test_a_bad_range_of_frames(sizes):
    assert "--frames" in refusal(*SIM, "--refs", BELADY, "--frames", sizes)


def test_a_bare_curve_has_the_workloads_and_policies_of_a_bare_run():
    run, curve = (as_json(verb, "--engine", "sim", "--frames", 100)["runs"]
                  for verb in ("run", "curve"))
    assert counts(curve) == counts(run) and len(run) == 20
    assert len({cell["frames"] for cell in as_json("curve")["runs"]}) > 20


@pytest.mark.parametrize("options, is_perfect", [
    ([], True), (["--hint-noise", 0.01], True), (["--hints", "scan"], False),
    (["--workload", "uniform:refs=1k", "--policy", "love-hate,mru"], False)])
def test_a_claim_says_when_it_rests_on_perfect_hints(options, is_perfect):
    shown = poolbench(*SIM, *options).stdout
    conclusion = shown.splitlines()[-1]
    assert conclusion.startswith("love-hate") or not is_perfect
    assert ("(with perfect hints) had" in conclusion) == ("perfect" in shown) == is_perfect


def test_explain():
    Path("t").write_text("A w\nB pin\nA\nC\nB unpin\n")
    story = poolbench(*SIM, "t", "--policy", "lru", "--frames", 2, "--explain").stdout
    assert [" ".join(line.split()) for line in story.splitlines()[2:7]] == [
        "1 A w miss [A* -]", "2 B pin miss [A* B^]", "3 A hit [A* B^]", "4 C miss A* [C B^]",
        "B unpin [C B]"]


def test_explain_leaves_json_on_standard_output_whole():
    done = poolbench(*SIM, "--refs", "1 1", "--explain", "--json", "-")
    assert json.loads(done.stdout)["runs"][0]["hits"] == 1
    assert "victim" in done.stderr


def test_files_are_written_only_when_asked_and_agree():
    work = ["run", ROOT / "traces/pins-writes-hints.trace", "--frames", 16, "--io", "buffered"]
    poolbench(*work)
    assert os.listdir() == []
    table = poolbench(*work, "--json", "r.json", "--csv", "r.csv", "--markdown", "r.md").stdout
    cells = json.loads(Path("r.json").read_text())["runs"]
    rows = list(csv.DictReader(io.StringIO(Path("r.csv").read_text())))
    for cell, row in zip(cells, rows, strict=True):
        assert (row["policy"], int(row["misses"]), float(row["hit_ratio"]), int(row["miss_p99_ns"])
                ) == (cell["policy"], cell["misses"], cell["hit_ratio"],
                      cell["latency_ns"]["miss"]["p99"])
        assert f"| {cell['hit_ratio']:.2%} |" in Path("r.md").read_text()
        assert f"{cell['hit_ratio']:.2%}" in table


@pytest.mark.parametrize("name, in_json, in_csv, in_markdown", [
    (b"<script>", "<script>", "<script>", "&lt;script&gt;"),
    (b"=1+1", "=1+1", "'=1+1", "=1+1"),
    (b"a|b", "a|b", "a|b", "a\\|b"),
    (b"$x_1$", "$x_1$", "$x_1$", "\\$x\\_1\\$"),
    (b'a,"b"', 'a,"b"', 'a,"b"', 'a,"b"'),
    (b"caf\xe9", "café", "café", "café"),
    (b"\x1b[2J\n", "\x1b[2J\n", "\\x1b[2J\\x0a", "\\\\x1b\\[2J\\\\x0a")])
def test_a_name_stays_text(name, in_json, in_csv, in_markdown):
    with open(name, "w") as file:
        file.write("1\n2\n")
    assert simulate(name)[0]["trace"]["name"] == in_json
    rows = csv.DictReader(io.StringIO(poolbench(*SIM, name, "--csv", "-").stdout))
    assert next(rows)["trace"] == in_csv
    assert poolbench(*SIM, name, "--markdown", "-").stdout.startswith(f"### {in_markdown}\n")
    plain = poolbench(*SIM, name)
    assert "\x1b" not in plain.stdout + plain.stderr


@pytest.mark.parametrize("arguments, message", [
    (["--policy", "lur"], "did you mean 'lru'"),
    (["--policy", "lru-k:cpr=3"], "did you mean 'crp'"),
    (["--policy", "lru,"], "unknown policy ''"),
    (["--policy", "lru-k:k=0"], "k must be"),
    (["--policy", "lru-k:k=1:k=2"], "given twice"),
    (["--policy", "lru-2"], "did you mean 'lru-k:k=2'"),
    (["--policy", "lru-k:k=3,crp=5"], "parameters follow colons"),
    (["--frames", "50", "100"], "lists take commas"),
    (["--markdown", "--explain"], "looks like an option"),
    (["--polcy", "lru"], "did you mean '--policy'"),
    (["--engine", "smi"], "did you mean 'sim'"),
    (["--format", "cvs"], "did you mean 'csv'"),
    (["--frames", "0"], "--frames takes"),
    (["--frames", "-5"], "--frames takes"),
    (["--frames", "2.5"], "--frames takes"),
    (["--frames", "1KiB"], "--frames takes"),
    (["--frames", ""], "empty value"),
    (["--warmup", "3"], "leaves none"),
    (["--warmup", "100%"], "leaves none"),
    (["--hint-noise", "2"], "from 0 to 1"),
    (["--write-cost", "-1"], "--write-cost must be"),
    (["--page-size", "1000"], "power of two"),
    (["--shard", "2/2"], "from 0 to 1"),
    (["--resume"], "needs --json"),
    (["--json", "-", "--csv", "-"], "only one output"),
    (["--json", "x", "--csv", "./x"], "two outputs"),
    (["missing.trace"], "missing.trace: No such file"),
    (["zipf:theta=1"], "--workload"),
    (["-", "-"], "only once")])
def test_bad_usage(arguments, message):
    assert message in refusal("run", "--refs", "1 2 3", *arguments)


def test_the_last_of_a_repeated_option_counts():
    [cell] = simulate("--refs", "1", "--policy", "lru", "--page-size", 512, "--page-size", "8k")
    assert cell["page_size"] == 8192


def test_an_unknown_command():
    assert "did you mean 'run'" in refusal("rnu")
    assert "name a command" in refusal()


def test_list_describes_the_parameters():
    catalog = as_json("list")
    [lru_k] = [each for each in catalog["policies"] if each["name"] == "lru-k"]
    assert [(each["name"], each["default"]) for each in lru_k["parameters"]] == [
        ("k", 2), ("crp", 0), ("retain", "all")]
    assert len(catalog["formats"]) >= 12
    assert "correlated reference period" in poolbench("list", "LRU-K").stdout


def test_long_work_shows_progress_on_a_terminal():
    ours, theirs = pty.openpty()
    work = command(*SIM, "--workload", "uniform:refs=1M", "--policy", "all", "--repeat", 1000)
    with subprocess.Popen(work, stderr=theirs, stdout=subprocess.DEVNULL) as process:
        os.close(theirs)
        shown = b""
        while b"replaying" not in shown:
            shown += os.read(ours, 100)
        process.kill()
    assert b"%, about" in shown and b"left" in shown
