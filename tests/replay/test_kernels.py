"""Kernels and stack distances give every field as the pool does, and only where they may."""
import pytest
from harness import ROOT, SCHEMA, as_json, simulate

KERNELS = "fifo,lru,clock,sieve,s3-fifo,arc,lirs,opt,lru-k,love-hate"
SMALL = ("--workload", "zipf:pages=300:refs=2k")


def untimed(cells):
    return [{name: value for name, value in cell.items()
             if name not in ("seconds", "samples", "counted_by")} for cell in cells]


@pytest.mark.parametrize("verb, options", [
    ("run", ["--workload", "zipf:pages=3k:refs=140k:writes=0.3", "--frames", "2,3,31,97,1k,9k",
             "--warmup", 65_536, "--interval", 9_999]),
    ("run", [ROOT / "traces/postgres-tpcb.trace.zst", "--frames", "7,5%,5%,40%",
             "--warmup", "10%"]),
    ("run", ["--workload", "flood:hot=50:pages=900:scan=70:lookups=99:refs=5k:writes=0.5",
             "--frames", "20,60,61", "--warmup", 30, "--hints", "oracle", "--hint-noise", "0,0.2",
             "--seed", "1,2", "--interval", 1]),
    ("run", ["--refs", "1 w 2 3 w 1 4 w 2 5 1 w", "--frames", "2-6", "--warmup", 7]),
    ("curve", [ROOT / "traces/sqlite-orders.trace.zst", "--frames", "2,9,90,500,3k", "--hints",
               "scan", "--warmup", 70_000, "--target", "85%"]),
    ("curve", ["--workload", "zipf:refs=30k:writes=0.2", "--frames", "50,900", "--sample", "20%"])])
def test_every_field_but_the_times_is_the_pools(verb, options):
    quick, pool = (as_json(verb, "--engine", "sim", "--policy", KERNELS, *options, *more)
                   for more in ([], ["--force-pool"]))
    SCHEMA.validate({**quick, "runs": quick["runs"][:1]})
    assert {cell["counted_by"] for cell in pool["runs"]} == {"pool"}
    assert {cell["policy"] for cell in quick["runs"] if cell["counted_by"] == "pool"} == set()
    assert untimed(quick["runs"]) == untimed(pool["runs"])
    assert quick.get("targets") == pool.get("targets")


@pytest.mark.parametrize("options", [
    [*SMALL, "--repeat", 2], [*SMALL, "--by", "page"], [*SMALL, "--page-table", "chained"],
    [*SMALL, "--engine", "disk", "--io", "buffered"], ["--refs", "1 2", "--explain"],
    ["--refs", "1 pin 2 1 unpin"], ["--refs", "1 2 1 delete"]])
def test_what_needs_a_pool_gets_one(options):
    assert [cell["counted_by"] for cell in simulate("--policy", "lru", *options)] == ["pool"]


def test_only_the_cells_that_a_kernel_declines_go_to_the_pool():
    cells = simulate(*SMALL, "--policy", "lru-k:k=2/3,mru,python-lru,fifo", "--plugin",
                     ROOT / "policies/examples/python_lru.py")
    assert [cell["counted_by"] for cell in cells] == ["kernel", "pool", "pool", "pool", "kernel"]
