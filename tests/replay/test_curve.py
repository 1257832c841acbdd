from pathlib import Path

import pytest
from harness import ROOT, SCHEMA, as_json, counts, poolbench, refusal, simulate

ZIPF = ["--workload", "zipf:pages=300:writes=0.2:refs=80k"]


def curve(*arguments):
    results = as_json("curve", *arguments)
    SCHEMA.validate(results)
    return results


@pytest.mark.parametrize("warmup", [0, 1, 150, 70_000])
@pytest.mark.parametrize("workload", ["zipf:pages=70", "flood:hot=9:pages=60:scan=25:lookups=30"])
def test_one_pass_has_every_counter_of_the_pool(workload, warmup):
    work = ["--workload", workload + ":writes=0.1:refs=80k", "--policy", "lru,opt", "--warmup",
            warmup, "--frames", ",".join(map(str, [*range(1, 12), *range(12, 80, 7), 69, 70]))]
    assert counts(curve(*work)["runs"]) == counts(simulate(*work))


@pytest.mark.parametrize("warmup", [0, "40%", "95%"])
@pytest.mark.parametrize("frames", ["3,50,51,400,2000", ",".join(map(str, range(2, 260)))],
                         ids=["few", "several passes"])
def test_one_pass_opt_where_many_pages_are_never_used_again(frames, warmup):
    work = ["--workload", "zipf:pages=900:writes=0.3:refs=3k", "--workload",
            "loop:pages=130:writes=0.5:refs=2k", "--policy", "opt", "--frames", frames,
            "--warmup", warmup]
    cells = curve(*work)["runs"]
    assert counts(cells) == counts(simulate(*work))
    assert len({cell["seconds"] for cell in cells[:4]}) == 1  # those of one pass


@pytest.mark.parametrize("options, is_lru", [
    (["--hints", "none"], True), ([], False), (["--hints", "none", "--hint-noise", 0.2], False),
    (["--hints", "oracle"], False), (["--hints", "scan"], False)])
def test_love_hate_is_taken_for_lru_only_without_hints(options, is_lru):
    work = ["--workload", "flood:writes=0.2:refs=9k", "--policy", "lru,love-hate", "--frames", 300,
            *options]
    lru, love_hate = curve(*work)["runs"]
    assert counts([lru, love_hate]) == counts(simulate(*work))
    assert (lru["seconds"] == love_hate["seconds"]) == is_lru


def test_pins_fall_back_to_the_pool():
    work = [ROOT / "traces/pins-writes-hints.trace", "--frames", "5,16"]
    assert counts(curve(*work)["runs"]) == counts(simulate(*work))


def test_default_sizes():
    assert [cell["frames"] for cell in curve("--refs", "A B C A", "--policy", "lru")["runs"]] == [
        1, 2, 3]
    cells = curve("--workload", "loop:pages=12345:refs=12345", "--policy", "lru", "--points", 4)
    assert [cell["frames"] for cell in cells["runs"]] == [12, 120, 1200, 12345]


def test_a_target_gives_the_frames_that_just_reach_it():
    targets = curve(*ZIPF, "--policy", "lru,arc,opt", "--target", "70%,0.9999")["targets"]
    assert [target["frames"] for target in targets[3:]] == [None] * 3
    for target in targets[:3]:
        fewer, enough = simulate(*ZIPF, "--policy", target["policy"],
                                 "--frames", f"{target['frames'] - 1},{target['frames']}")
        assert fewer["hit_ratio"] < 0.7 <= enough["hit_ratio"]


def test_a_target_that_is_met_exactly():
    Path("t").write_text("1 2 1 2 3 3 1 2 3 4")
    assert [each["frames"] for each in curve("t", "--policy", "lru", "--target", "10%,30%,0.31")[
        "targets"]] == [1, 2, 3]
    assert "out of reach" in poolbench("curve", "t", "--target", "61%").stdout


def test_sampling_is_close_and_states_its_error():
    work = ["--workload", "zipf:pages=50k:theta=0.7:refs=300k", "--policy", "lru,s3-fifo",
            "--frames", "2000,10000", "--warmup", "10%"]
    sampled, exact = curve(*work, "--sample", "10%")["runs"], simulate(*work)
    for estimate, truth in zip(sampled, exact, strict=True):
        error = estimate["hit_ratio"] - truth["hit_ratio"]
        assert 0 < abs(error) < 0.03
        assert estimate["references"] == truth["references"]
        if estimate["policy"] == "lru":
            assert estimate["sampling"] == {"rate": 0.1, "lru_error": pytest.approx(error)}
    assert "Estimates from 10% of the pages" in poolbench("curve", *work, "--sample", 0.1).stdout


@pytest.mark.parametrize("workload, frames, policies", [
    ("flood:hot=2000:pages=40k:scan=8000:lookups=8000:refs=200k", 3000, "lrfu,innodb"),
    ("burst:hot=5000:cold=100k:refs=300k", 6000, "lru-k:retain=5000,lru-k:crp=20000")])
def test_sampling_scales_parameters_that_count(workload, frames, policies):
    work = ["--workload", workload, "--frames", frames, "--policy", policies]
    for estimate, truth in zip(curve(*work, "--sample", 0.1)["runs"], simulate(*work), strict=True):
        assert estimate["hit_ratio"] == pytest.approx(truth["hit_ratio"], abs=0.015)
        assert estimate["parameters"] == truth["parameters"]


def test_default_sizes_leave_room_for_pins():
    Path("t").write_text("1 pin\n2 pin\n2\n3\n2 unpin\n4 pin\n4 pin\n5\n")
    assert [cell["frames"] for cell in curve("t", "--policy", "lru")["runs"]] == [3, 4, 5]


def test_one_experiment_file_serves_run_and_curve():
    Path("e.ini").write_text("refs = 1 2 1\nframes = 2\nengine = disk\nrepeat = 2\npoints = 5\n")
    assert counts(curve("--config", "e.ini")["runs"]) == counts(simulate("--config", "e.ini"))
    assert "repeat is ignored here" in poolbench("curve", "--config", "e.ini").stderr


@pytest.mark.parametrize("arguments, message", [
    (["--refs", "1 2", "--target", "90"], "from 0% to 100%"),
    (["--refs", "1 2", "--sample", "0"], "above 0"),
    (["--refs", "1 2", "--sample", "1e-9"], "raise --sample")])
def test_bad_usage(arguments, message):
    assert message in refusal("curve", *arguments)
