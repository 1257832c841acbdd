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


def test_links_lead_to_files():
    pages = [ROOT / "README.md", *ROOT.glob("docs/*.md")]
    targets = [page.parent / target for page in pages
               for target in re.findall(r"]\(([^)#]+)", page.read_text())]
    assert len(targets) > 20
    assert [target for target in targets if not target.exists()] == []


@pytest.mark.parametrize("name", sorted(path.name for path in ROOT.glob("traces/*.ini")))
def test_sample_experiments_run(name):
    results = as_json("run", "--config", ROOT / "traces" / name, "--limit", 25_000)
    assert len(results["runs"]) == results["experiment"]["cells"] >= 8
