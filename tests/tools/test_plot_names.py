"""What traces are called in a plot."""
import json
from pathlib import Path

from harness import poolbench, refusal
from pictures import ODD_NAMES, not_sanitized, odd_name_results, plot, results


def traces(*paths):
    for at, path in enumerate(paths):
        Path(path).parent.mkdir(parents=True, exist_ok=True)
        Path(path).write_text("1\n2\n1\n" + "3\n" * at)
    return paths


def row_titles(*arguments):
    texts = plot("r.json", "--kind", "heatmap", *arguments).texts
    return [text.removesuffix("; 2 frames") for text in texts if text.endswith("; 2 frames")]


def test_a_title_is_as_short_as_tells_a_trace_from_the_others():
    titles = {"a/b/one.trace": "one", "two.txt.gz": "two.txt", "two.log": "two.log",
              "x/day/db.txt": "x/day/db", "y/day/db.txt": "y/day/db", "z/night/db.txt": "night/db",
              "2026.01.05": "2026.01.05", ".hidden": ".hidden", "p/.txt": ".txt"}
    workloads = {"loop:pages=5:refs=20": "loop", "zipf:refs=20:theta=0.6": "zipf:theta=0.6",
                 "zipf:refs=20": "zipf"}
    results("r.json", *traces(*titles), *(f"--workload={each}" for each in workloads),
            "--frames", 2, "--policy", "lru")
    assert row_titles() == [*titles.values(), *workloads.values()]


def test_traces_can_be_named():
    results("r.json", *traces("a/x.txt", "b/x.txt", "k=v.txt"),
            "--workload", "zipf:refs=20:theta=1", "--frames", 2, "--policy", "lru,fifo")
    assert row_titles("--name", "a/x=A/B test", "--name", "k=v.txt=θ=1", "--name",
                      "zipf:refs=20:theta=1=Skewed") == ["A/B test", "b/x", "θ=1", "Skewed"]
    plot("r.json", "--trace", "a/x.txt", "--name", "a/x=A/B test")
    assert "A/B test" in json.loads(Path("request.json").read_bytes())["summary"]["conclusion"]
    for naming, cause in [("x.txt=X", "fits several traces: a/x, b/x"),
                          ("y=Y", "TRACE is one of a/x, b/x, k=v, zipf"),
                          ("zipf", "expected TRACE=NAME"), ("zipf= ", "the name is empty"),
                          ("zipf=b/x", "two traces would be called 'b/x'")]:
        for verb in "plot", "report":
            assert cause in refusal(verb, "r.json", "--name", naming, "-o", "p.svg")


def test_a_trace_that_was_reached_by_two_paths_is_one_trace():
    path, = traces("data/db.txt")
    results("a.json", path, "--frames", 1, "--policy", "lru")
    results("b.json", Path(path).resolve(), "--frames", 2, "--policy", "lru")
    picture = plot("a.json", "b.json")
    assert picture.panels == picture.texts.count("db") == 1 and picture.markers(0, "lru") == 2
    assert "Mine" in plot("a.json", "b.json", "--name", "db.txt=Mine").texts


@not_sanitized
def test_odd_names_stay_text():
    document = odd_name_results("r.json")
    names = [cell["trace"]["name"] for cell in document["runs"][::2]]
    assert names == [name.replace("\\x01\\n", "\x01\n") for name in ODD_NAMES.values()]
    assert set(ODD_NAMES.values()) <= set(plot("r.json").texts)
    assert "<é>" in plot("r.json", "--trace", b"caf\xe9\xff", "--name", b"caf\xe9\xff=<\xe9>").texts
    for path, magic in (("p.png", b"\x89PNG"), ("p.PDF", b"%PDF")):
        done = poolbench("plot", "r.json", "--kind", "heatmap", "-o", path, "--title", b"$\\\xff$")
        assert "lacks some letters" in done.stderr
        assert Path(path).read_bytes().startswith(magic)
