"""The catalog's figures for `innodb`, against Innodb_buffer_pool_reads of MariaDB 10.11."""
import csv

import pytest
from harness import PUBLIC_TRACES, poolbench, simulate

ENGINES = PUBLIC_TRACES.parent / "engines"
REFERENCES_A_SECOND = {"mariadb-rw.trace.zst": 20_000, "mariadb-scans.trace.zst": 12_000}


@pytest.mark.skipif(not (ENGINES / "mariadb.csv").exists(),
                    reason="no MariaDB traces: they go in engines/, beside POOLBENCH_PUBLIC_TRACES")
@pytest.mark.parametrize("policy, fewer_frames, claim", [
    ("innodb", 0, "MariaDB 10.11's reads by {}"),
    ("innodb:old-time={}", 0, "(12000 and 20000 there), {}"),
    ("innodb:old-time={}", 384, "384 fewer frames too, {}")])
def test_the_catalog_says_how_far_innodb_is_from_mariadb(policy, fewer_frames, claim):
    with open(ENGINES / "mariadb.csv", newline="") as file:
        rows = list(csv.DictReader(file))
    errors = []
    for trace, second in REFERENCES_A_SECOND.items():
        reads = {int(row["frames"]) - fewer_frames: int(row["reads"])
                 for row in rows if row["trace"] == trace}
        cells = simulate(ENGINES / trace, "--policy", policy.format(second),
                         "--frames", ",".join(map(str, reads)))
        errors += [cell["misses"] / reads[cell["frames"]] - 1 for cell in cells]
    assert len(errors) == 8
    catalog = " ".join(poolbench("list", "--markdown", "-").stdout.split())
    assert claim.format(f"{min(errors):+.0%} to {max(errors):+.0%}") in catalog.replace("\\", "")
