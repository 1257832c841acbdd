"""What the manual and the sample files say stays true."""
import re

import pytest
from harness import ROOT, as_json, poolbench


def test_the_catalog_page_is_current():
    # A policy that the page lacks is no failure, so that adding one needs no other edit.
    current = poolbench("list", "--markdown", "-").stdout.split("\n\n")
    page = (ROOT / "docs/catalog.md").read_text().split("\n\n")
    assert len(page) > 40
    assert [each for each in page if each.strip() not in map(str.strip, current)] == []


def test_the_options_page_is_current():
    assert (ROOT / "docs/options.md").read_text() == poolbench("print", "options").stdout


def test_links_lead_to_files_and_headings():
    def leads(page, path, anchor):
        target = page.parent / path if path else page
        return target.exists() and (not anchor or anchor in (
            re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
            for heading in re.findall(r"^#+ (.*)", target.read_text(), re.M)))

    links = [(page, *link) for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]
             for link in re.findall(r"]\(([^)#]*)#?([^)]*)\)", page.read_text())]
    assert len(links) > 20
    assert [link for link in links if not leads(*link)] == []


def test_the_index_names_every_page():
    index = (ROOT / "docs/README.md").read_text()
    assert [page.name for page in ROOT.glob("docs/*.md") if f"({page.name})" not in index] == [
        "README.md"]


@pytest.mark.parametrize("name", sorted(path.name for path in ROOT.glob("traces/*.ini")))
def test_sample_experiments_run(name):
    results = as_json("run", "--config", ROOT / "traces" / name, "--limit", 25_000)
    assert len(results["runs"]) == results["experiment"]["cells"] >= 8
