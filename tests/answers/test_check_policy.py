"""The conformance kit. The faulty policies are in tests/support/plugins/wrong.cpp."""
import os
import re
import shutil
import signal
import subprocess
from pathlib import Path

import pytest
from harness import BUILD, SANITIZED, as_json, poolbench, refusal, simulate

PLUGINS = BUILD / "tests/support/plugins"
WRONG = ("--plugin", PLUGINS / "wrong.so")
FEW = ("--scripts", 40)


class Finding:
    """What check-policy prints for a policy that fails."""

    def __init__(self, *arguments):
        self.text = poolbench("check-policy", *arguments, status=1).stdout
        self.command = self.text.split("\n\n")[1] + "\n"
        self.trace = self.command.splitlines()[1:-1]
        self.verdict = self.text.splitlines()[-1]

    def replay(self, prefix=""):
        """Pastes the printed command into a shell."""
        return subprocess.run(["sh", "-c", f"ulimit -c 0; exec {prefix} {self.command}"],
                              capture_output=True, text=True, timeout=60,
                              env={**os.environ, "PATH": f"{BUILD}:{os.environ['PATH']}"})

    def replayed_victims(self):
        """For each of the command's policies, the victim at each line of the trace."""
        done = self.replay()
        assert done.returncode == 0, done.stderr
        stories = [part.splitlines()[2:] for part in done.stdout.split("\n\n")[:2]]
        return [[line[36:44].strip(" *") for line in story] for story in stories]


def test_every_builtin_policy_passes():
    names = [each["name"] for each in as_json("list")["policies"]]
    scripts = 40 if SANITIZED else 160
    output = poolbench("check-policy", "all", "--scripts", scripts, "--time-limit", 20).stdout
    assert [line.split(";")[0] for line in output.splitlines()] == [
        f"{name}: passed {scripts} scripts" for name in names]
    assert "also with k=1/3/5, crp=1/2" in output


def test_a_fault_that_the_default_parameters_hide_is_found():
    work = ("late-ties", "--plugin", PLUGINS / "course.so", "--against")
    poolbench("check-policy", "late-ties:k=2", *work[1:], "lru-k:k=2:retain=0", *FEW)
    assert Finding(*work, "lru-k:retain=0", *FEW).verdict.startswith("late-ties:k=3: FAILED")


@pytest.mark.parametrize("library, spec, against", [
    ("plain_lru", "plain-lru", "lru"),
    ("twins", "twin-sieve", "sieve"),
    ("twins", "twin-lru-k:k=3:crp=2:retain=9", "lru-k:k=3:crp=2:retain=9"),
    ("twins", "twin-love-hate", "love-hate"),
    ("twins", "twin-cflru", "cflru"),
    ("twins", "twin-random", "random"),
    ("twins", "twin-opt", "opt"),
])
def test_a_sound_plugin_matches_victim_by_victim(library, spec, against):
    done = poolbench("check-policy", spec, "--plugin", PLUGINS / f"{library}.so",
                     "--against", against, *FEW)
    assert done.stdout.rstrip().split(";")[0] == (
        f"{spec}: passed 40 scripts, with the same victims as {against}")


def test_the_example_in_cpp_passes():
    done = poolbench("check-policy", "second-chance:chances=1/3", "--plugin",
                     PLUGINS / "second_chance.so", *FEW)
    assert done.stdout.count("passed") == 2


@pytest.mark.parametrize("name, cause, most_events", [
    ("ignores-pins", "which is pinned", 3),
    ("unknown-victim", "which is unknown", 3),
    ("throws", "failed: lost my place", 4),
    ("undeclared", "'share' is read but not declared", 1),
    ("stale-frame", "which is pinned", 6),
])
def test_a_broken_contract_is_shrunk_and_replays(name, cause, most_events):
    finding = Finding(name, *WRONG)
    assert finding.verdict == f"{name}: FAILED: a broken contract" and cause in finding.text
    assert len(finding.trace) <= most_events
    assert ("does remove() forget" in finding.text) == (name == "stale-frame")
    replay = finding.replay()
    assert replay.returncode == 3 and cause in replay.stderr


@pytest.mark.parametrize("name, cause, status", [
    ("crashes", "dies of signal 6", -signal.SIGABRT),
    ("exits", "ends the process with status 0", 0),
])
def test_a_crash_is_a_finding(name, cause, status):
    finding = Finding(name, *WRONG)
    assert re.search(rf"At line 4 \(\d\), {name} {cause}", finding.text)
    replay = finding.replay()
    assert replay.returncode == status
    assert len(replay.stdout.splitlines()) == 2 + 3  # two headings, and the events before


def test_a_slow_policy_is_no_hang():
    done = poolbench("check-policy", "dawdles", *WRONG, "--workload", "loop:pages=9:refs=600",
                     "--frames", 2, "--time-limit", 0.3)
    assert done.stdout.startswith("dawdles: passed")


@pytest.mark.parametrize("name, line", [("spins", 3), ("sleeps", 4)])
def test_a_hang_is_a_finding(name, line):
    finding = Finding(name, *WRONG, "--time-limit", 0.05)
    assert "FAILED: a hang" in finding.text and f"At line {line} " in finding.text
    assert finding.replay("timeout 0.5").returncode == 124


@pytest.mark.parametrize("arguments, title", [
    (("global-dice",), "not deterministic"),
    (("almost-lru", "--against", "lru"), "another victim"),
    (("random", "--against", "fifo", "--seed", 7), "another victim"),
    (("opt", "--against", "lru"), "another victim"),
])
def test_the_replay_shows_the_victims_that_differ(arguments, title):
    finding = Finding(*arguments, *WRONG, *FEW)
    assert f"FAILED: {title}" in finding.verdict and len(finding.trace) <= 8
    line, *victims = re.search(r"At line (\d+) .* evicts page (\d+), where .* evicts page (\d+)",
                               finding.text).groups()
    assert victims[0] != victims[1]
    assert [story[int(line) - 1] for story in finding.replayed_victims()] == victims


def test_the_subtle_difference_keeps_the_contract():
    assert "passed" in poolbench("check-policy", "almost-lru", *WRONG, *FEW).stdout


def test_beating_opt_is_a_finding():
    finding = Finding("cheats", *WRONG)
    if SANITIZED:  # that build asserts the pool's invariants, which the cheat breaks
        assert "cheats dies of signal 6" in finding.text
        return
    assert "has 2 misses, where opt, which cannot be beaten, has 3" in finding.text
    assert finding.replay().stdout.count(" miss ") == 2 + 3


def test_a_fault_in_the_other_policy_is_put_down_to_it():
    assert "throws failed: lost my place" in Finding("lru", "--against", "throws", *WRONG).text


def test_one_failure_does_not_stop_the_others():
    output = poolbench("check-policy", "crashes,lru", *WRONG, *FEW, status=1).stdout
    assert output.endswith("crashes: FAILED: a crash\nlru: passed 40 scripts\n")


def test_a_long_script_is_written_only_when_asked():
    *before, verdict = poolbench("check-policy", "tires", *WRONG, status=1).stdout.splitlines()
    assert len(before) == 2 and "42 events" in before[0] and "--save FILE" in before[0]
    assert verdict == "tires: FAILED: a broken contract" and os.listdir() == []
    finding = Finding("tires", *WRONG, "--save=-my script")
    assert len(Path("-my script").read_text().splitlines()) == 42 and finding.verdict == verdict
    assert "at reference 42: failed: tired" in finding.replay().stderr


@pytest.mark.parametrize("spec, against, equal, meaning", [
    ("twin-lru-k:retain=0", "lru-k", "lru-k:retain=0", "as BusTub asks"),
    ("twin-lru-k:retain=0:k=3", "lru-k:k=3", "lru-k:k=3:retain=0", "as BusTub asks"),
    ("by-unpin", "lru", "love-hate with --hints none", "in order of unpinning"),
    ("adapts-late", "arc", "bustub-arc", "as BusTub asks"),
    ("turning-ring", "clock", "resting-clock", "hand stays"),
    ("twin-sieve", "clock", "sieve", None),
])
def test_a_policy_that_differs_is_told_what_it_equals(spec, against, equal, meaning):
    arguments = (spec, *WRONG, "--plugin", PLUGINS / "twins.so", *FEW, "--against")
    *_, note, verdict = Finding(*arguments, against).text.splitlines()
    assert verdict == (f"{spec}: FAILED: another victim than {against}, "
                       f"but the same victims as {equal} on 40 scripts")
    assert meaning in note if meaning else "known variant" not in note
    poolbench("check-policy", *arguments, *equal.replace(" with", "").split(), status=0)


def test_a_fault_that_needs_pins_is_said_to_and_a_unique_policy_equals_nothing():
    assert Finding("almost-lru", *WRONG, *FEW, "--against", "lru").verdict.endswith(
        "but the same victims as lru on 40 scripts without pins")
    assert Finding("hears-early", *WRONG, *FEW, "--against", "love-hate").verdict.endswith(
        "but the same victims as love-hate on 40 scripts without pins")
    assert Finding("lirs", *FEW, "--against", "lru").verdict.endswith("another victim than lru")


def test_on_a_trace_the_first_other_victim_comes_with_the_past_of_both_pages():
    # C evicts A. When A returns, only lru-k knows that it has been used twice.
    Path("t.trace").write_text("B pin\nB unpin\n" + "B\n" * 8 + "A w\nC\nA hate\nD\n")
    done = poolbench("check-policy", "lru-k:retain=0", "t.trace", "--against", "lru-k", *FEW,
                     "--frames", 2, status=1)
    assert done.stdout.splitlines() == [
        "At reference 13 (D), lru-k:retain=0 evicts page A, where lru-k evicts page B.",
        "  page A: last loaded at 12; used at 10 (w), 12 (hate)",
        "  page B: last loaded at 1; used at ..., 2, 3, 4, 5, 6, 7, 8, 9",
        "lru-k:retain=0: FAILED: another victim than lru-k on 't.trace' at 2 frames"]


def test_a_trace_is_checked_at_each_size_as_run_would_replay_it():
    work = ("--workload", "flood:hot=30:pages=200:scan=60:lookups=90:refs=3k", "--frames", "9,25%")
    done = poolbench("check-policy", "twin-love-hate", "--plugin", PLUGINS / "twins.so", *work,
                     "--against", "love-hate")
    found = re.findall(r"at (\d+) frames, with the same ([\d,]+) victims", done.stdout)
    assert found == [(str(cell["frames"]), f"{cell['evictions']:,}")
                     for cell in simulate(*work, "--policy", "love-hate")]
    poolbench("check-policy", "lru", *work, *FEW, "--against", "love-hate", status=1)
    poolbench("check-policy", "lru", *work, "--against", "love-hate", "--hints", "none")
    assert "evicted nothing" in poolbench("check-policy", "lru", "--refs", "1 2").stdout


def test_a_likeness_must_hold_on_the_trace_too():
    Path("t.trace").write_text("".join(f"{page}\n" for page in [*[9999] * 70_000, *range(699)])
                               + "9999\n700\n")
    done = poolbench("check-policy", "fifo-when-large", "t.trace", *WRONG, "--scripts", 12,
                     "--against", "lru", "--frames", 700, status=1)
    assert "At reference 70701 (700), fifo-when-large evicts page 9999" in done.stdout
    assert "the same victims as lru " not in done.stdout


@pytest.mark.parametrize("name, references, message", [
    ("crashes", "7 8 9 2 3", "At reference 5 (3), crashes dies of signal 6"),
    ("spins", "1 pin 2 3", "At reference 3 (3), spins does not return"),
])
def test_a_crash_or_a_hang_on_a_trace_names_the_reference(name, references, message):
    done = poolbench("check-policy", name, *WRONG, "--refs", references, "--frames", 2,
                     "--time-limit", 0.05, status=1)
    assert done.stdout.startswith(message)


def test_the_command_quotes_the_plugin_path():
    name = "it's $(touch oops) `x`.so"
    shutil.copy(WRONG[1], name)
    assert "which is pinned" in Finding("ignores-pins", "--plugin", name).replay().stderr
    assert os.listdir() == [name]


def test_another_name_for_a_policy_is_answered_with_ours():
    for typed, meant in {
            "Belady": "opt", "MIN": "opt", "lru2": "lru-k:k=2", "LRU-10": "lru-k:k=10",
            "lruk": "lru-k", "second_chance": "clock", "gclock": "clock:max=3", "twoq": "2q",
            "clock-sweep": "postgres", "TinyLFU": "w-tinylfu", "s3fifo": "s3-fifo"}.items():
        assert f"did you mean '{meant}'?" in refusal("check-policy", typed)


@pytest.mark.parametrize("arguments, cause", [
    (("lur",), "did you mean 'lru'"),
    (("lru", "--against", "lru-k:k=0"), "k must be"),
    (("lru", "--against", __file__), "a trace follows the name"),
    (("lru", "--frames", 3), "--frames needs a trace"),
    (("lru", "--refs", "1 pin 2 pin 3", "--frames", 2), "need 3 frames"),
    (("lru", "--refs", "1", "--workload", "zipf"), "only one of"),
    (("lru,fifo", "--save", "x"), "one policy"),
    (("lru", "--scripts", 0), "--scripts"),
    (("lru", "--time-limit", 0), "--time-limit"),
    (("lru", "--plugin", PLUGINS / "unrenamed.so"), "change .name"),
])
def test_bad_usage_is_refused(arguments, cause):
    assert cause in refusal("check-policy", *arguments)
