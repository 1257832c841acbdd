"""Plots of what `inspect` knows, against a count made here."""
import json
import random
from collections import Counter
from pathlib import Path

from harness import as_json, poolbench, refusal
from pictures import Plot, close, not_sanitized, plot, save

pytestmark = not_sanitized


def inspection(name, pages):
    Path(name).write_text("".join(f"{page}\n" for page in pages))
    document = as_json("inspect", name)
    save(name + ".json", document)
    return document


def skewed_pages():
    chance = random.Random(1)
    return [int(200 * chance.random()**3) for _ in range(1500)]


def reuse_distances(pages):
    last, distances = {}, []
    for at, page in enumerate(pages):
        if page in last:
            distances.append(len(set(pages[last[page]:at])))
        last[page] = at
    return sorted(distances)


def test_popularity_and_reuse_distance():
    pages = skewed_pages()
    inspection("skewed", pages)
    inspection("scan", range(30))
    picture = plot("skewed.json", "scan.json", "--name", "skewed=Mine")
    counts, distances = sorted(Counter(pages).values(), reverse=True), reuse_distances(pages)
    ranks = [round(each) for each in picture.values(0, "Mine", "x", log=True)]
    assert ranks[:3] == [1, 2, 3] and ranks[-1] == len(counts)
    assert picture.values(0, "Mine", "y", log=True) == close([counts[rank - 1] for rank in ranks])
    limits = [round(each) for each in picture.values(1, "Mine", "x", log=True)]
    assert picture.values(1, "Mine", "y") == close(
        [sum(each <= limit for each in distances) / len(distances) for limit in limits])
    assert "No page is used twice in scan." in picture.texts and not picture.has(1, "scan")


def test_a_file_without_the_curves_still_has_its_percentiles():
    document = inspection("t", skewed_pages())
    del document["popularity"], document["reuse_curve"]
    picture = Plot(poolbench("plot", "-", "--kind", "profile", "-o", "-", "--to", "svg",
                             stdin=json.dumps(document).encode()).stdout)
    assert picture.panels == 1 and "only five percentiles" in picture.words
    assert picture.values(0, "t", "x", log=True) == close(list(document["reuse_distance"].values()))
    assert picture.values(0, "t", "y") == close([0.25, 0.5, 0.75, 0.9, 0.99])


def test_a_damaged_file_is_refused():
    document = inspection("t", [1, 2, 1])
    document["reuse_curve"]["reuses"][0] = 2
    save("damaged.json", document)
    assert "damaged.json: reuse_curve.reuses must" in refusal("plot", "damaged.json", "-o", "p.svg")
    assert "not files of inspect" in refusal("plot", "t.json", "--frames", 1, "-o", "p.svg")
