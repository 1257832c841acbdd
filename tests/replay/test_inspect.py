import math
import random
from collections import Counter

import pytest
from harness import poolbench, simulate
from trace_samples import COMPRESSORS, inspected, lines, saved


def naive_statistics(pages):
    counts = sorted(Counter(pages).values(), reverse=True)
    stack, distances = [], []
    for page in pages:
        if page in stack:
            distances.append(stack.index(page) + 1)
            stack.remove(page)
        stack.insert(0, page)
    distances.sort()
    return {
        "references": len(pages),
        "distinct_pages": len(counts),
        "pages_seen_once": counts.count(1),
        "top_tenth_share": sum(counts[:math.ceil(len(counts) / 10)]) / len(pages),
        "sequential_share": sum(b == a + 1 for a, b in zip(pages, pages[1:])) / len(pages),
        "reuse_distance": {f"p{percent}": distances[math.ceil(len(distances) * percent / 100) - 1]
                           for percent in (25, 50, 75, 90, 99)} if distances else None,
    }


@pytest.mark.parametrize("length", [1, 2, 17, 400, 5000])
def test_statistics_match_a_naive_model(length):
    chance = random.Random(length)
    pages, rows = [], []
    for _ in range(length):
        page = pages[-1] + 1 if pages and chance.random() < 0.2 else int(300 * chance.random()**3)
        pages.append(page)
        words = chance.choice(["", " w", " hate", " w hate"])
        rows += chance.choice([[f"{page}{words}"], [f"{page} pin", f"{page} unpin{words}"],
                               [f"{page}{words}", f"{page} delete"]])
    words = Counter(" ".join(rows).split())
    expected = naive_statistics(pages) | {
        "writes": words["w"], "write_share": words["w"] / length, "hates": words["hate"],
        "pins": words["pin"], "unpins": words["unpin"], "deletes": words["delete"],
        "first_events": rows[:8]}
    found = inspected(lines(rows))
    assert {name: found[name] for name in expected} == expected


@pytest.mark.parametrize("theta", [0, 0.5, 1])
def test_zipf_theta(theta):
    trace = lines(rank for rank in range(1, 51) for _ in range(round(1000 / rank**theta)))
    assert inspected(trace)["zipf_theta"] == pytest.approx(theta, abs=0.01)


def test_no_theta_from_one_point():
    assert inspected("1 1 2 3")["zipf_theta"] is None


@pytest.mark.parametrize("trace, share", [
    ("a:1 a:2 b:3 b:4", 0.5), ("A B C D", 0), (f"{2**64 - 1} 0", 0),
    ("volume,page\n1,7\n1,8\n2,9\n2,10", 0.5)])
def test_sequential_runs_stay_within_a_volume(trace, share):
    assert inspected(trace)["sequential_share"] == share


def test_json_has_the_fields_of_a_results_trace():
    assert inspected("1 2 1").items() >= simulate("trace")[0]["trace"].items()


def test_text_says_how_the_file_was_read():
    trace = "Title\nlbn,size,op,pid\n0,8192,2a,1\n8,512,28,1\n".encode("utf-16")
    shown = " ".join(poolbench("inspect", saved(COMPRESSORS["xz"](trace))).stdout.split())
    for fact in ["format csv", "compression xz", "encoding UTF-16LE", "lbn=lbn, size=size, op=op",
                 "ignored columns pid", "skipped 1 title line", "first events 0 w, 1 w, 1",
                 "references 3", "distinct pages 2", "writes 2 (66.7%)"]:
        assert fact in shown


def test_control_characters_do_not_reach_the_terminal():
    shown = poolbench("inspect", saved("page,\x1b[2J\n1,2\n", "a\x1b[2J")).stdout
    assert shown.count("\\x1b[2J") == 2 and "\x1b" not in shown
