from pathlib import Path

import pytest
from harness import ROOT, counts, poolbench, public_trace, simulate

HINTED = ["--policy", "love-hate,postgres", "--frames", 40]


def write_hinted(name, pages, is_hated):
    Path(name).write_text("".join(f"{page}{' hate' * is_hated(at)}\n"
                                  for at, page in enumerate(pages)))
    return name


def flood_pages(references):
    spec = f"flood:hot=30:pages=200:scan=60:lookups=80:refs={references}"
    return [int(line.split()[0])
            for line in poolbench("generate", spec, "-o", "-").stdout.splitlines()]


def test_scan_hints_follow_the_original_page_numbers():
    pages = [2 ** 40 + page for page in flood_pages(70_000)]
    plain = write_hinted("plain", pages, lambda at: False)
    model = write_hinted("model", pages, lambda at: at > 0 and pages[at] == pages[at - 1] + 1)
    assert counts(simulate(plain, "--hints", "scan", *HINTED)) == counts(simulate(model, *HINTED))
    assert counts(simulate(plain, *HINTED)) != counts(simulate(model, *HINTED))


def test_an_unpin_takes_the_scan_hint_of_its_pin():
    pages = flood_pages(2000)
    Path("pinned").write_text("".join(f"{page} pin\n{page} unpin\n" for page in pages))
    plain = write_hinted("plain", pages, lambda at: False)
    for source in "scan", "oracle":
        pinned, unpinned = counts(simulate("pinned", plain, "--hints", source, "--policy",
                                           "love-hate", "--frames", 40))
        assert pinned == unpinned


def test_oracle_hints_against_a_naive_model():
    pages = flood_pages(70_000)
    recency, last_seen, loved = [], {}, set()
    for at, page in enumerate(pages):
        if page in recency:
            loved.add(last_seen[page])
            recency.remove(page)
        recency = recency[-39:] + [page]
        last_seen[page] = at
    plain = write_hinted("plain", pages, lambda at: False)
    model = write_hinted("model", pages, lambda at: at not in loved)
    assert counts(simulate(plain, "--hints", "oracle", *HINTED)) == counts(simulate(model, *HINTED))


@pytest.mark.parametrize("trace, frames, percents", [
    ("cs.trace.gz", 500, {"love-hate": 27.7, "lru": 1.8, "opt": 31.3}),
    ("cpp.trace.gz", 50, {"love-hate": 54.8})])
def test_known_oracle_figures(trace, frames, percents):
    cells = simulate(public_trace(trace), "--hints", "oracle", "--frames", frames,
                     "--policy", ",".join(percents))
    assert {cell["policy"]: round(100 * cell["hit_ratio"], 1) for cell in cells} == percents


def test_every_output_labels_the_oracle():
    work = ["--workload", "loop:pages=9:refs=50", "--hints", "oracle", "--policy", "lru,love-hate"]
    for command in ["run", "--engine", "sim"], ["curve"], ["curve", "--markdown", "-"]:
        table = poolbench(*command, *work).stdout
        assert "love-hate (oracle)" in table and "read the future" in table
    assert [cell["reads_future"] for cell in simulate(*work)] == [False, True]
    assert ",oracle,0,true," in poolbench("run", *work, "--csv", "-").stdout


def test_without_hints_love_hate_is_lru_and_says_so():
    work = ["--workload", "flood:refs=9k", "--policy", "lru,love-hate", "--engine", "sim"]
    lru, love_hate = counts(simulate(*work[:4], "--hints", "none"))
    assert lru == love_hate
    assert "--hints scan" in poolbench("run", *work, "--hints", "none").stderr
    assert "--hints scan" in poolbench("run", "--refs", "1 2 1", "--engine", "sim").stderr
    assert poolbench("run", *work).stderr == ""


def test_full_noise_flips_every_hint():
    trace = ROOT / "traces/pins-writes-hints.trace"
    lines = [line.replace(" love", "") for line in trace.read_text().splitlines()]
    Path("flipped").write_text("\n".join(
        line.replace(" hate", "") if "hate" in line else line + " hate" for line in lines))
    work = ["--policy", "love-hate", "--frames", 16]
    clean, noisy = simulate(trace, *work, "--hint-noise", "0,1")
    assert (clean["hint_noise"], noisy["hint_noise"]) == (0, 1)
    assert counts([clean, noisy]) == counts(simulate(trace, "flipped", *work))


def test_noise_flips_the_given_share():
    # With two frames, "a b c a" has a hit exactly when b is hated.
    Path("triples").write_text("".join(
        f"a{n}\nb{n}\nc{n}\na{n}\na{n} delete\nb{n} delete\nc{n} delete\n" for n in range(5000)))
    [cell] = simulate("triples", "--policy", "love-hate", "--frames", 2, "--hint-noise", 0.2)
    assert cell["hits"] / 5000 == pytest.approx(0.2, abs=0.02)
