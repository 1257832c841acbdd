import hashlib
import math
from collections import Counter

import pytest
from harness import as_json, poolbench, refusal, simulate

NAMES = ["flood", "zipf", "loop", "burst", "uniform", "shift", "two-pool", "self-similar"]


def events(spec, *options):
    lines = poolbench("generate", spec, "-o", "-", *options).stdout.splitlines()
    return [(int(page), "w" in words, "hate" in words) for page, *words in map(str.split, lines)]


def pages(spec, *options):
    return [page for page, _, _ in events(spec, *options)]


def assert_follows(observed, weights):
    """A chi-squared test, at about five standard deviations."""
    scale = sum(observed) / sum(weights)
    statistic = sum((seen - weight * scale) ** 2 / (weight * scale)
                    for seen, weight in zip(observed, weights, strict=True))
    assert statistic < len(weights) + 5 * math.sqrt(2 * len(weights))


@pytest.mark.parametrize("name", NAMES)
def test_every_workload_takes_refs_seed_and_writes(name):
    written = events(f"{name}:refs=4000:writes=0.25")
    assert len(written) == 4000
    assert sum(write for _, write, _ in written) == pytest.approx(1000, abs=120)
    assert [page for page, _, _ in written] == pages(f"{name}:refs=4000")
    reseeded = events(f"{name}:refs=4000:writes=0.25:seed=2")
    assert written != reseeded == events(f"{name}:refs=4000:writes=0.25", "--seed", 2)


@pytest.mark.parametrize("name", NAMES)
def test_a_generated_file_replays_like_the_workload(name):
    poolbench("generate", f"{name}:refs=3000:writes=0.1", "-o", "t.trace.zst")
    from_file, direct = simulate("t.trace.zst", "--workload", f"{name}:refs=3000:writes=0.1",
                                 "--policy", "lru")
    assert from_file["trace"]["digest"] == direct["trace"]["digest"]


@pytest.mark.parametrize("theta", [0, 0.5, 0.9, 1, 1.0000001, 1.5, 3])
def test_zipf_weights(theta):
    # One more loved page at a time tells each page's rank.
    ranked = []
    for loved in range(1, 11):
        spec = f"zipf:pages=10:theta=0:loved={loved / 10}:refs=200"
        ranked += {page for page, _, hated in events(spec) if not hated} - set(ranked)
    assert sorted(ranked) == list(range(10)) != ranked
    seen = Counter(pages(f"zipf:pages=10:theta={theta}:refs=60k"))
    assert_follows([seen[page] for page in ranked], [rank ** -theta for rank in range(1, 11)])


def test_zipf_tail_of_a_large_population():
    hated = sum(hate for _, _, hate in events("zipf:pages=1M:theta=0.9:refs=50k"))
    weights = [rank ** -0.9 for rank in range(1, 1_000_001)]
    assert_follows([50_000 - hated, hated], [sum(weights[:100_000]), sum(weights[100_000:])])


@pytest.mark.parametrize("spec", ["zipf:theta=1000:refs=100", "zipf:pages=1:refs=100"])
def test_zipf_extremes_give_one_page(spec):
    assert len(set(pages(spec))) == 1


def test_self_similar_distribution():
    made = events("self-similar:pages=20:refs=50k")
    seen = Counter(page for page, _, _ in made)
    below = [(i / 20) ** (math.log(0.8) / math.log(0.2)) for i in range(21)]
    assert_follows([seen[page] for page in range(20)], [b - a for a, b in zip(below, below[1:])])
    assert all(hated == (page >= 4) for page, _, hated in made)


def test_uniform():
    made = events("uniform:pages=20:refs=20k")
    assert_follows([made.count((page, False, False)) for page in range(20)], [1] * 20)
    assert not any(hated for _, _, hated in made)


def test_loop():
    assert events("loop:pages=3:refs=7") == [(page, False, True) for page in [0, 1, 2, 0, 1, 2, 0]]


def test_flood():
    made = events("flood:hot=5:pages=6:scan=4:lookups=3:refs=21")
    assert [hated for _, _, hated in made] == ([False] * 3 + [True] * 4) * 3
    assert [page for page, _, hated in made if hated] == [5, 6, 7, 8, 9, 10] * 2
    assert all(page < 5 for page, _, hated in made if not hated)


def test_two_pool():
    made = events("two-pool:hot=3:cold=5:refs=400")
    assert set(made[0::2]) == {(page, False, False) for page in range(3)}
    assert set(made[1::2]) == {(page, False, True) for page in range(3, 8)}


def test_burst():
    made = events("burst:hot=10:cold=1G:length=3:share=0.2:refs=7000")
    assert all(hated == (page >= 10) for page, _, hated in made)
    starts = {page: at for at, (page, _, hated) in reversed(list(enumerate(made))) if hated}
    assert all(len(set(made[at:at + 3])) == 1 for at in starts.values())
    assert len(starts) == pytest.approx(1000, abs=100)


def test_shift():
    made = pages("shift:pages=10:hot=4:period=100:share=1:refs=300")
    assert [set(made[at:at + 100]) for at in (0, 100, 200)] == [
        {0, 1, 2, 3}, {4, 5, 6, 7}, {8, 9, 0, 1}]


def test_list_has_every_workload():
    assert sorted(NAMES) == [each["name"] for each in as_json("list")["workloads"]]


@pytest.mark.parametrize("spec, message", [
    ("zipff", "did you mean 'zipf'"), ("zipf:thta=1", "did you mean 'theta'"),
    ("zipf:theta=-1", "theta must be"), ("loop:refs=0", "refs must be"),
    ("loop:pages=1.5", "whole number"), ("loop:writes=nan", "writes must be")])
def test_bad_specs(spec, message):
    assert message in refusal("generate", spec, "-o", "-")
    assert message in refusal("run", "--workload", spec)


# As a generator gave them that made one attempt at a time. Stored results depend on them.
@pytest.mark.parametrize("spec, start_of_hash", [
    ("pages=1:theta=0.9", "d032f944c197"), ("pages=7:theta=0", "66e9287e5888"),
    ("pages=1000:theta=1", "a882e1203b29"), ("pages=1M:theta=0.9", "ccba33413019"),
    ("pages=1000G:theta=0.3", "61944f6ed87a"), ("pages=1000G:theta=0.9999", "300a42fa2f5d"),
    ("pages=50k:theta=2.5", "4561123d8acd"), ("pages=9:theta=200", "224aad0878a0")])
def test_zipf_keeps_its_pages(spec, start_of_hash):
    text = poolbench("generate", f"zipf:{spec}:refs=20k", "-o", "-").stdout
    assert hashlib.sha256(text.encode()).hexdigest().startswith(start_of_hash)
