"""Plots of the pool under load show the cells' own figures."""
import pytest
from harness import poolbench, refusal
from pictures import ZIPF, close, field, not_sanitized, plot, results

pytestmark = not_sanitized


def loaded(*options):
    return results("r.json", "--workload", ZIPF, "--policy", "lru,clock", "--io", "buffered",
                   *options, engine="disk")


def p99s(document, **wanted):
    return [each["all"]["p99"] for each in field(document, "latency_ns", **wanted)]


def test_throughput_and_tail_against_clients():
    document = loaded("--clients", "1,4,1024", "--latch", "one,none")
    throughput, tail = plot("r.json"), plot("r.json", "--kind", "tail")
    assert throughput.panels == tail.panels == 1 and "Clients outnumber" in throughput.words
    for policy, latch in ("lru", "one"), ("lru", "batched"), ("clock", "none"):
        label, cells = f"{policy} (latch {latch})", dict(policy=policy, latch=latch)
        rates = field(document, "references_per_second", **cells)
        assert throughput.values(0, label, "x", log=True) == close([1, 4, 1024])
        assert throughput.values(0, label, "y") == pytest.approx(rates, rel=1e-3)
        assert tail.values(0, label, "x") == pytest.approx(rates, rel=1e-3)
        assert tail.values(0, label, "y", log=True) == pytest.approx(p99s(document, **cells), 1e-3)


def test_a_report_of_rates_opens_with_the_tail():
    document = loaded("--rate", "100k,1G", "--cleaners", "0,1")
    tail = plot("r.json")
    assert tail.values(0, "lru (1 cleaner)", "y", log=True) == pytest.approx(
        p99s(document, policy="lru", cleaners=1), rel=1e-3)
    assert "rate was not kept" in tail.words
    page = poolbench("report", "r.json", "-o", "-").stdout
    assert page.index("p99 latency against throughput") < page.index("Each case")
    assert "References a second" in page
    assert "no --rate" in refusal("plot", "r.json", "--kind", "throughput", "-o", "x.svg")
