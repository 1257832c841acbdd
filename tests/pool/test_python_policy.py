"""Policies in Python."""
import ast
import json
import os
import re
import signal
import subprocess
import sys
import textwrap
import time
import venv
from pathlib import Path

import pytest
from harness import ROOT, SCHEMA, as_json, command, counts, poolbench, refusal, run, simulate

EXAMPLE = ["--plugin", ROOT / "policies/examples/python_lru.py"]
TWINS = ["--plugin", ROOT / "tests/support/plugins/twins.py"]
MINE = ["--plugin", "mine.py"]
PINS = ROOT / "traces/pins-writes-hints.trace"
ZIPF = ["--workload", "zipf:pages=300:writes=0.2:refs=2000"]
FIFO = '''
import collections, os, sys, time
from poolbench import *

class Base(Policy):
    def __init__(self, setup):
        self.setup, self.queue = setup, collections.deque()
    def record_load(self, access):
        self.queue.append(access.frame)
    def evict(self, incoming):
        return self.queue.popleft()
'''


@pytest.fixture(autouse=True)
def known_python(monkeypatch):
    monkeypatch.setenv("POOLBENCH_PYTHON", sys.executable)


def write_plugin(top="", path="mine.py", **bodies):
    """A FIFO policy for each keyword, with that text added to its class."""
    classes = [f'class P{name}(Base):\n    name = "{name}"\n'
               + textwrap.indent(textwrap.dedent(body), "    ") for name, body in bodies.items()]
    Path(path).write_text("\n".join([FIFO, textwrap.dedent(top), *classes, ""]))


def at_eviction(statement, time=5):
    return (f"def evict(self, incoming):\n    if incoming.time == {time}:\n        {statement}\n"
            "    return super().evict(incoming)\n")


def halves(cells):
    return cells[:len(cells) // 2], cells[len(cells) // 2:]


@pytest.mark.parametrize("engine", ["sim", "disk"])
def test_twins_of_built_in_policies_give_the_same_counts(engine):
    ours, theirs = halves(run(
        PINS, *EXAMPLE, *TWINS, "--engine", engine, "--io", "buffered", "--frames",
        "8,20", "--warmup", 100, "--by", "page", "--repeat", 2, "--policy",
        "python-lru,py-cflru:window=0.3,py-love-hate,py-lru-2,py-lru-2:retain=30,"
        "lru,cflru:window=0.3,love-hate,lru-k,lru-k:retain=30"))
    assert counts(ours) == counts(theirs)
    assert len({cell["misses"] for cell in ours}) > 7
    for mine, twin in zip(ours, theirs):
        assert (mine["series"], mine["by_page"]) == (twin["series"], twin["by_page"])
        assert len(mine["samples"]["seconds"]) == 2
        if engine == "disk":
            assert mine["latency_ns"]["hit"]["count"] == twin["latency_ns"]["hit"]["count"] > 0


def test_curves_samples_and_targets():
    results = as_json("curve", "--workload", "zipf:pages=200:refs=2000", *TWINS, "--sample", 0.5,
                      "--target", "50%", "--frames", "10,40", "--policy",
                      "py-opt,py-lru-2:retain=40,opt,lru-k:retain=40")
    ours, theirs = halves(results["runs"])
    assert counts(ours) == counts(theirs)
    ours, theirs = halves([each["frames"] for each in results["targets"]])
    assert ours == theirs and all(ours)


def test_explain_and_advise():
    story = poolbench("run", "--refs", "1 2 1 3 2", "--frames", 2, "--engine", "sim", "--explain",
                      *EXAMPLE, "--policy", "python-lru,lru").stdout.split("\n\n")
    assert story[0] == "python-" + story[1] and story[0].count(" miss ") == 4
    advise = ["advise", ROOT / "traces/postgres-tpcb.trace.zst", "--limit", 5000, *EXAMPLE]
    ours, theirs = (poolbench(*advise, "--policy", name).stdout for name in ("python-lru", "lru"))
    assert ours.replace("python-lru", "lru") == theirs


def test_list_shows_what_a_class_declares():
    listed = {each["name"]: each for each in as_json("list", *TWINS)["policies"]}
    assert "py-opt" in listed and listed["py-lru-2"]["summary"] == (
        "LRU-2, with a limit on its history.")
    assert "from 0 to 1" in refusal("run", *TWINS, "--policy", "py-cflru:window=2")


def test_an_experiment_file_in_shards_and_through_the_gate():
    Path("study").mkdir()
    Path("study/e.ini").write_text("workload = zipf:pages=99:refs=900\nplugin = mine.py\n"
                                   "policy = mine\nframes = 5,9\nengine = sim\n")
    Path("study/helper.py").write_text("END = 1\n")
    write_plugin("import helper", "study/mine.py", mine="""
        def evict(self, incoming):
            self.queue.rotate(helper.END)
            return self.queue.popleft()""")
    work = ["run", "--config", "study/e.ini"]
    for shard in 0, 1:
        poolbench(*work, "--shard", f"{shard}/2", "--json", f"{shard}.json")
    poolbench("merge", "0.json", "1.json", "-o", "old.json")
    assert "2 of 2 cells are done" in poolbench(*work, "--resume", "--json", "old.json").stderr
    Path("study/helper.py").write_text("END = 0\n")  # from LIFO to FIFO, which is worse here
    assert "cannot resume" in refusal(*work, "--resume", "--json", "old.json")
    poolbench(*work, "--json", "new.json")
    poolbench("compare", "old.json", "new.json", status=1)
    assert sorted(os.listdir("study")) == ["e.ini", "helper.py", "mine.py"]


def test_each_plugin_has_its_own_modules():
    for name, end in ("first", 0), ("last", 1):
        Path(name, "parts").mkdir(parents=True)
        Path(name, "parts/helper.py").write_text(f"END = {end}\n")
        write_plugin("import parts.helper", f"{name}/mine.py", **{name: """
            def evict(self, incoming):
                from parts.helper import END
                self.queue.rotate(END)
                return self.queue.popleft()"""})
    ours, theirs = halves(simulate(*ZIPF, "--plugin", "first/mine.py", "--plugin", "last/mine.py",
                                   "--plugin", "./last/mine.py",
                                   "--policy", "first,last,fifo,lifo"))
    assert counts(ours) == counts(theirs)


def test_printing_goes_to_standard_error():
    write_plugin('print("imported"); os.write(1, b"raw\\n"); print("old", file=sys.__stdout__)',
                 mine=at_eviction('print("évicts", end=""); os.system("echo shell")'))
    done = poolbench("run", "--refs", "1 2 3 4 5", *MINE, "--engine", "sim", "--json", "-",
                     env={**os.environ, "LC_ALL": "C"})
    assert json.loads(done.stdout)["runs"][-1]["misses"] == 5
    assert [done.stderr.count(word) for word in ("imported", "raw", "old", "évicts", "shell")] == [
        1] * 5


def test_counts_depend_on_the_seed_alone():
    draw = "def evict(self, incoming):\n    {}\n"
    write_plugin(
        "import random\nSALT = random.random()\nCALLS = []",
        drawn=draw.format("return int((SALT + random.random()) * 1000) % 9"),
        late=draw.format("import numpy; return numpy.random.randint(9, size=1)[0]"),
        given=draw.format("return (self.setup.seed * incoming.time // 3) % 9"),
        hashed=draw.format("return hash(str(incoming.time)) % 9"),
        shared=draw.format("CALLS.append(0); return len(CALLS) // 7 % 9"))
    work = [*MINE, "--frames", 9, "--by", "page", "--policy"]
    one, again, other = (
        [cell["misses"] for cell in simulate(
            "--workload", "zipf:pages=99:refs=3000:seed=1", *work,
            "drawn,late,given,hashed,shared,shared", *more,
            env={**os.environ, "PYTHONHASHSEED": "random"})]
        for more in (["--threads", 1], ["--threads", 3], ["--seed", 2**40]))
    assert one == again and one[4] == one[5]
    assert [left == right for left, right in zip(one, other)] == [False] * 3 + [True] * 3


def test_cells_run_at_the_same_time():
    write_plugin(mine="""
        def __init__(self, setup):
            super().__init__(setup)
            open(f"{len(self.frames)}.began", "w").close()
            give_up = time.monotonic() + 60
            while not os.path.exists(f"{3 - len(self.frames)}.began"):
                assert time.monotonic() < give_up
                time.sleep(0.01)""")
    cells = simulate("--refs", "1 2 1", *MINE, "--policy", "mine", "--frames", "1,2",
                     "--threads", 2)
    assert [cell["hits"] for cell in cells] == [0, 1]


def test_a_simple_policy_runs_only_where_it_can_be_right():
    write_plugin(mine="")
    Path("pins.trace").write_text("1 pin\n2\n1 unpin\n3\n")
    Path("deletes.trace").write_text("1\n2\n1 delete\n3\n")
    cells = simulate("pins.trace", "deletes.trace", *ZIPF, *MINE, "--policy", "mine,fifo",
                     "--frames", 2, status=3)
    assert "handles_pins = True" in cells[0]["error"] and "add remove(" in cells[2]["error"]
    assert [cells[1]["misses"], cells[3]["misses"]] == [3, 3]
    assert counts(cells[4:5]) == counts(cells[5:])


FAULTS = {
    "raises": ("{}[incoming.page]", "raised KeyError: 4\n  Traceback (most recent call last):\n"),
    "exits": ("sys.exit(0)", "raised SystemExit: 0"),
    "leaves": ("os._exit(0)", "its process exited with status 0"),
    "crashes": ("import ctypes; ctypes.string_at(8)", "its process died of signal 11"),
    "recurses": ("self.evict(incoming)", "raised RecursionError"),
    "changes": ("incoming.page = 0", "raised AttributeError"),
    "none": ("return", "returned None from evict(), which is no frame number"),
    "truth": ("return True", "returned True from evict()"),
    "real": ("return 1.0", "returned 1.0 from evict()"),
    "negative": ("return -1", "returned -1 from evict()"),
    "wraps": ("return 2**32", "returned 4294967296 from evict()"),
    "huge": ("return 2**64", "returned 18446744073709551616 from evict()"),
    "unknown": ("return 2", "chose frame 2 as its victim, which is unknown"),
}


@pytest.mark.parametrize("engine", ["sim", "disk"])
def test_a_fault_fails_only_its_own_cell(engine):
    write_plugin(mine="", unmade="def __init__(self, setup): raise ValueError('no \\x1b[2J')",
                 **{name: at_eviction(fault) for name, (fault, _) in FAULTS.items()})
    Path("t.trace").write_text("1 w\n2 w\n3 w\n4 w\n5\n1\n")
    done = poolbench("run", "t.trace", "--frames", 2, "--engine", engine, "--io", "buffered", *MINE,
                     "--policy", ",".join(["fifo", *FAULTS, "unmade", "mine"]), "--json", "r.json",
                     status=3)
    results = json.loads(Path("r.json").read_text())
    SCHEMA.validate(results)
    first, *failed, unmade, last = results["runs"]
    assert counts([first]) == counts([last]) and last["dirty_evictions"] == 4
    for cell, (name, (_, error)) in zip(failed, FAULTS.items(), strict=True):
        assert cell["error"].startswith(f"{name}: at reference 5: {error}")
        assert cell["error"] in done.stderr
    assert 'mine.py", line' in failed[0]["error"] and "{}[incoming.page]" in failed[0]["error"]
    assert unmade["error"].startswith("unmade: raised ValueError") and "_host" not in done.stderr
    assert "\x1b" not in done.stderr + done.stdout and "Traceback" not in done.stdout


def test_a_crash_is_survived_by_explain_and_advise():
    write_plugin(mine="def record_hit(self, access): os.abort()\nhandles_pins = True\n"
                 "def remove(self, frame): pass")
    done = poolbench("run", "--refs", "1 2 1", *MINE, "--policy", "mine", "--explain", status=3)
    assert "stopped: at reference 3: its process died of signal 6" in done.stdout
    assert "in record_hit" in done.stderr
    assert "died of signal 6" in poolbench("advise", ROOT / "traces/postgres-tpcb.trace.zst",
                                           "--limit", 999, *MINE, "--policy", "mine",
                                           status=3).stderr


def has_ended(process_id):
    try:
        return Path(f"/proc/{process_id}/stat").read_text().rpartition(") ")[2][0] == "Z"
    except (FileNotFoundError, ProcessLookupError):
        return True


def wait_until(condition):
    give_up = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < give_up
        time.sleep(0.01)


@pytest.mark.parametrize("send, number", [
    (os.killpg, signal.SIGINT), (os.kill, signal.SIGTERM), (os.kill, signal.SIGKILL)])
def test_an_endless_loop_can_be_stopped(send, number):
    write_plugin("import signal", mine="", endless="""
        def evict(self, incoming):
            if not os.path.exists("id"):
                signal.signal(signal.SIGTERM, signal.SIG_IGN)
                os.symlink(str(os.getpid()), "id")
                while True:
                    pass
            return super().evict(incoming)""")
    work = ["run", *ZIPF, *MINE, "--policy", "mine,endless,fifo", "--engine", "sim",
            "--threads", 1, "--json", "r.json"]
    with subprocess.Popen(command(*work), start_new_session=True) as process:
        try:
            wait_until(Path("id").is_symlink)
            send(process.pid, number)
            assert process.wait(60) == -number
        finally:
            process.kill()
    looper = os.readlink("id")
    wait_until(lambda: has_ended(looper))
    if number != signal.SIGKILL:
        kept = json.loads(Path("r.json").read_text())["runs"]
        assert [cell["policy"] for cell in kept] == ["mine", "fifo"]
        Path(looper).touch()  # now the link leads somewhere
        assert "2 of 3 cells are done" in poolbench(*work, "--resume").stderr


@pytest.mark.parametrize("top, body, cause", [
    ("def f(:", "", "raised SyntaxError"),
    ("sys.exit(0)", "", "raised SystemExit"),
    ("os.abort()", "", "Python died of signal 6 (Aborted) as it imported it"),
    ("del Base", None, "it defines no class that derives from poolbench.Policy"),
    ("", None, "the class Base needs a name"),
    ("", "name = 'lru'", "a built-in policy is already named 'lru'; change the class's name"),
    ("", "name = 'My Own'", "'My Own' cannot name a policy"),
    ("", "evict = Policy.evict", "the class Pmine lacks evict()"),
    ("", "def record_hits(self, access): pass", "did you mean 'record_hit'?"),
    ("", "parameters = {'k': 2}", "must be a list of integer(...) and real(...)"),
    ("", "parameters = [real('k', 2, 0, 1)]", "the default of 'k' is outside its range"),
])
def test_an_unusable_file_is_refused(top, body, cause):
    write_plugin(top, **({} if body is None else {"mine": body}))
    message = refusal("run", "--refs", "1 2", *MINE)
    assert "cannot load the plugin mine.py: " in message and cause in message


def test_a_virtual_environment_is_found_on_the_path(monkeypatch):
    venv.create("my énv", symlinks=True)
    next(Path("my énv").glob("lib/*/site-packages")).joinpath("only_here.py").touch()
    write_plugin("import only_here", mine="")
    work = ["run", "--refs", "1 2 1", *MINE, "--engine", "sim"]
    monkeypatch.setenv("PATH", "/usr/bin")
    message = refusal(*work)
    assert "No module named 'only_here'" in message and "POOLBENCH_PYTHON" in message
    monkeypatch.setenv("PATH", str(Path("my énv/bin").resolve()))
    assert "note: using python3 for mine.py" in poolbench(*work).stderr
    monkeypatch.delenv("POOLBENCH_PYTHON")
    assert "note: using" not in poolbench(*work).stderr


def test_the_stubs_declare_what_the_package_defines():
    def declared(path):
        tree = ast.parse((ROOT / "python/poolbench" / path).read_text())
        names = set()
        for scope in [tree, *(each for each in tree.body if isinstance(each, ast.ClassDef))]:
            for node in scope.body:
                if isinstance(node, ast.FunctionDef) and not node.decorator_list:
                    name = f"{node.name}({[ast.unparse(each) for each in node.args.args]})"
                else:
                    target = getattr(node, "targets", [getattr(node, "target", node)])[0]
                    name = getattr(target, "id", getattr(target, "name", "_"))
                if not re.match("_[^_]|_$", name):
                    names.add((getattr(scope, "name", ""), name))
        return names
    code, stubs = declared("__init__.py"), declared("__init__.pyi")
    assert code ^ stubs == {("Policy", "frames")} and len(code) > 50


def test_the_program_does_not_link_python():
    libraries = subprocess.run(["ldd", *command()], capture_output=True, text=True).stdout
    assert "libc.so" in libraries and "libpython" not in libraries


def test_check_policy_passes_the_example():
    done = poolbench("check-policy", "python-lru", *EXAMPLE, "--against", "lru", "--scripts", 100)
    assert "python-lru: passed 100 scripts" in done.stdout


def test_check_policy_tests_what_a_simple_policy_claims():
    write_plugin(mine="", boasts="handles_pins = True", raises=at_eviction("1 / 0", time=3))
    done = poolbench("check-policy", "mine,boasts,raises", *MINE, "--against", "fifo",
                     "--scripts", 40, status=1)
    assert "mine: passed 40 scripts" in done.stdout and "without pins or deletes" in done.stdout
    assert "does not handle pins" in refusal("check-policy", "mine", PINS, *MINE)
    assert "but the same victims as fifo on 40 scripts without pins or deletes" in poolbench(
        "check-policy", "mine", *MINE, "--against", "lru", "--scripts", 40, status=1).stdout
    assert "boasts: FAILED" in done.stdout and "which is pinned" in done.stdout
    assert "raises: FAILED" in done.stdout and "\n      1 / 0\n" in done.stdout


def test_a_plugin_that_changes_folder_moves_none_of_the_users_files():
    os.mkdir("elsewhere")
    for folder, text in ((".", "1 2 3 1"), ("elsewhere", "7")):
        Path(folder, "t").write_text(text)
    Path("elsewhere/r.json").write_text("precious")
    write_plugin('os.chdir("elsewhere")', mine=at_eviction('assert open("t").read() == "7"', 3))
    poolbench("run", "t", *MINE, "--policy", "mine", "--frames", 2, "--json", "r.json")
    assert json.loads(Path("r.json").read_text())["runs"][0]["references"] == 4
    assert Path("elsewhere/r.json").read_text() == "precious"


def test_the_future_is_refused_to_a_policy_that_did_not_ask_for_it():
    peek = at_eviction("incoming.next_use", 3)
    write_plugin(blind=peek, seer="reads_future = True\n" + peek)
    blind, seer = simulate("--refs", "1 2 3 1", *MINE, "--policy", "blind,seer", "--frames", 2,
                           status=3)
    assert "reads_future = True" in blind["error"] and seer["misses"] == 4


def test_a_policy_that_looks_for_hints_without_asking_is_warned():
    write_plugin(mine=at_eviction("incoming.hint == Hint.HATE"))
    assert "uses_hints = True" in poolbench("run", *ZIPF, *MINE, "--policy", "mine").stderr


def test_a_plugin_may_log_from_a_thread_of_its_own():
    write_plugin("""
        import logging, threading
        logging.basicConfig(filename="log", level=logging.INFO)
        def chatter():
            while True:
                logging.getLogger(str(time.time())).info("still here")
        threading.Thread(target=chatter, daemon=True).start()
        time.sleep(0.05)""", mine=at_eviction("logging.info('evicting')", 21))
    cells = simulate("--workload", "loop:refs=30", *MINE, "--policy", "mine", "--frames",
                     ",".join(map(str, range(1, 21))))
    assert len(cells) == Path("log").read_text().count("evicting") == 20


def test_what_a_plugins_thread_keeps_is_no_leak():
    write_plugin("""
        import threading
        kept = []
        thread = threading.Thread(target=lambda: kept.extend([bytearray(99_999), threading.Lock()]))
        thread.start()
        thread.join()""", mine="")
    assert poolbench("run", "--refs", "1 2 3", *MINE, "--policy", "mine", "--frames", 2,
                     "--engine", "sim").stderr == ""


def test_a_module_that_needs_a_newer_library_gets_the_remedy():
    write_plugin('raise ImportError("libstdc++.so.6: version `CXXABI_1.3.15\' not found")')
    assert "LD_PRELOAD=" in refusal("run", *ZIPF, *MINE)
