import json
from pathlib import Path

import pytest

from harness import SCHEMA, as_json, poolbench, recount, refusal

EXPERIMENT = ["--engine", "sim", "--workload", "zipf:pages=50:refs=300:writes=0.3",
              "--workload", "loop:pages=9:refs=50", "--refs", "1 2 3 1 4 2",
              "--policy", "lru,random", "--frames", "2,50%"]
SMALL = ["--engine", "sim", "--refs", "1 2 3 1 4 2", "--frames", "2,3"]


def load(path):
    return json.loads(Path(path).read_text())


def run(path, *arguments):
    poolbench("run", *arguments, "--json", path)
    return path


def shards(count, experiment=EXPERIMENT):
    return [run(f"{at}.json", *experiment, "--shard", f"{at}/{count}") for at in range(count)]


def edit(path, change, into=None):
    results = load(path)
    change(results)
    Path(into or path).write_text(json.dumps(results))
    return into or path


def merge(*arguments, status=0):
    poolbench("merge", *arguments, "-o", "all.json", status=status)
    SCHEMA.validate(load("all.json"))
    return load("all.json")


def merge_refusal(*arguments):
    message = refusal("merge", *arguments, "-o", "refused.json")
    assert not Path("refused.json").exists()
    return message


def untimed(results):
    runs = [{**cell, "seconds": None, "samples": None} for cell in results["runs"]]
    return {**results, "runs": runs, "started": None, "machine": None}


def interrupt(results):
    results.update(complete=False, runs=results["runs"][:1])


@pytest.mark.parametrize("count", [1, 2, 3, 5, 12, 14])
def test_merged_shards_equal_a_local_run(count):
    local = load(run("all.json", *EXPERIMENT))
    assert len(local["runs"]) == 12 and len(local["trace_samples"]) == 3
    assert untimed(merge(*reversed(shards(count)))) == untimed(local)


@pytest.mark.parametrize("in_file", [False, True])
def test_the_command_reproduces_the_whole_result(in_file):
    for at in range(2):
        Path("x.ini").write_text("policy = lru,fifo\n" + f"shard = {at}/2\n" * in_file)
        poolbench("run", f"--json={at}.json", "--resume", "--config", "x.ini", *SMALL,
                  "--csv", "part.csv", *[f"--shard={at}/2"] * (not in_file))
    merged = merge("0.json", "1.json")
    Path("all.json").unlink()
    Path("part.csv").unlink()
    poolbench(*merged["command"][1:])
    assert untimed(load("all.json")) == untimed(merged)
    assert not Path("part.csv").exists()


def test_unknown_fields_are_kept():
    paths = shards(2)
    edit(paths[1], lambda results: (results.update(lab="x"), results["runs"][0].update(mine=[1])))
    merged = merge(*paths)
    assert merged["lab"] == "x"
    assert [cell["index"] for cell in merged["runs"] if cell.get("mine") == [1]] == [4]


def test_identical_duplicates_are_accepted():
    paths = shards(3)
    local = run("local.json", *EXPERIMENT)
    expected = untimed(load(local))["runs"]
    cut_short = edit(paths[1], interrupt, "cut.json")
    for files in (paths + paths, [cut_short, *paths], [paths[2], local]):
        assert untimed(merge(*files))["runs"] == expected


@pytest.mark.parametrize("change, message", [
    (lambda results: recount(results["runs"][0], misses=299), "misses is"),
    (lambda results: recount(results["runs"][0], dirty_evictions=1), "dirty_evictions is"),
    (lambda results: results["runs"][0].update(frames=7), "different settings"),
    (lambda results: results["tool"].update(commit="other"), "different builds"),
    (lambda results: results["experiment"].update(shard_count=3), "split into"),
    (lambda results: results["experiment"].update(shards=[2]), "experiment.shards"),
    (lambda results: results["runs"][0].update(index=12), "runs[0].index"),
    (lambda results: results["runs"][0].pop("index"), "runs[0].index"),
    (lambda results: results.update(command=[1]), "command"),
])
def test_conflicts_are_refused_even_with_partial(change, message):
    paths = shards(2)
    assert message in merge_refusal(*paths, edit(paths[0], change, "other.json"), "--partial")


def test_a_trace_that_changed_between_shards_is_refused():
    for at, text in enumerate(["1\n2\n1\n", "1\n2\n2\n"]):
        Path("t").write_text(text)
        run(f"{at}.json", "t", "--engine", "sim", "--shard", f"{at}/2")
    assert "'t' changed between 0.json and 1.json" in merge_refusal("0.json", "1.json")


def test_shards_of_different_experiments_are_refused():
    run("0.json", *SMALL, "--shard", "0/2")
    run("1.json", *SMALL, "--shard", "1/2", "--seed", 99)
    assert "different experiments" in merge_refusal("0.json", "1.json")


def test_missing_and_incomplete_shards_are_named():
    paths = shards(6)
    assert "shard 5 of 6 is missing" in merge_refusal(*paths[:5])
    cut_short = edit(paths[1], interrupt, "cut.json")
    message = merge_refusal(cut_short, paths[5])
    assert "shards 0, 2-4 of 6 are missing; shard 1 of 6 (cut.json) is incomplete" in message
    edit(paths[0], lambda results: results["runs"].pop())
    assert "hold 11 of 12 cells" in merge_refusal(*paths)


def test_a_partial_result_is_marked_and_can_be_completed():
    paths = shards(3)
    partial = merge(paths[2], paths[0], "--partial")
    assert (partial["complete"], partial["experiment"]["shards"]) == (False, [0, 2])
    assert [cell["index"] for cell in partial["runs"]] == [0, 1, 2, 3, 8, 9, 10, 11]
    Path("all.json").rename("partial.json")
    assert "shard 1 of 3 is missing" in merge_refusal("partial.json")
    assert untimed(merge("partial.json", paths[1])) == untimed(load(run("all.json", *EXPERIMENT)))


def test_failed_cells_are_kept_unless_a_retry_succeeded():
    paths = shards(2, [*SMALL, "--policy", "lru"])
    failed = edit(paths[0], lambda results: results["runs"][0].update(error="EIO"), "failed.json")
    assert "EIO" in poolbench("merge", failed, paths[1], "-o", "-", status=3).stderr
    assert [cell.get("error") for cell in merge(failed, paths[1], status=3)["runs"]] == [
        "EIO", None]
    assert not any("error" in cell for cell in merge(failed, *paths)["runs"])


def test_cells_from_another_machine_say_so():
    paths = shards(3)
    edit(paths[1], lambda results: results["machine"].update(cpu="other"))
    assert [cell["index"] for cell in merge(*paths)["runs"] if "machine" in cell] == [4, 5, 6, 7]
    run("local.json", *EXPERIMENT)
    assert "machines differ" in as_json("compare", "local.json", "all.json")["warnings"][0]


def test_whole_results_are_joined():
    run("a.json", *SMALL, "--policy", "lru,fifo")
    run("b.json", *SMALL, "--policy", "opt,lru")
    poolbench("curve", "--refs", "1 2 1", "--policy", "mru", "--target", "10%", "--json", "c.json")
    paths = ["a.json", "b.json", "c.json"]
    joined = merge(*paths)
    assert [cell["policy"] for cell in joined["runs"]] == [
        "lru", "lru", "fifo", "fifo", "opt", "opt", "mru", "mru"]
    assert "experiment" not in joined and len(joined["trace_samples"]) == 2
    assert joined["targets"] == load("c.json")["targets"]
    assert joined["command"] == ["poolbench", "merge", *paths, "-o", "all.json"]
    assert joined["merged_commands"] == [load(path)["command"] for path in paths]
    edit("c.json", interrupt)
    assert "c.json is incomplete" in merge_refusal(*paths)
    edit("b.json", lambda results: recount(results["runs"][2], misses=1))
    assert "conflict" in merge_refusal("a.json", "b.json")


def test_an_input_is_never_overwritten():
    paths = shards(2)
    before = load(paths[0])
    assert paths[0] in refusal("merge", *paths, "-o", paths[0])
    assert load(paths[0]) == before
