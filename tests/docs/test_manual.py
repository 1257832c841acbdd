"""Runs the manual's commands, page by page, and checks the output that it shows.

A `console` block has `$ command` lines, each followed by its output; `...` stands for any lines,
or any text within a line. An `sh` block has commands alone. Each must succeed, unless `$ echo $?`
comes next. On the line before a block, `<!-- file: NAME -->` saves it, and `<!-- not run: WHY -->`
leaves it out.
"""
import os
import re
import subprocess
from pathlib import Path

import pytest
from harness import BUILD, ROOT, SANITIZED

BLOCK = re.compile(r"^(?:<!-- (file|not run): ([^\n]*?) -->\n)?```(\w*)\n(.*?)^```$", re.M | re.S)
COMMAND = re.compile(r"^\$ ((?:[^\n]*\\\n)*[^\n]*)\n", re.M)
END = "\x1e"


def steps_of(page):
    """Each command, with the output that the page shows for it, or None."""
    for kind, name, language, text in BLOCK.findall(page):
        if kind == "file":
            yield f"install -D /dev/stdin '{name}' <<'END_OF_FILE'\n{text}END_OF_FILE", ""
        elif not kind and language == "sh":
            yield f"set -e\n{text}set +e", None
        elif not kind and language == "console":
            start, *parts = COMMAND.split(text)
            assert start == "" and parts, text
            yield from zip(parts[::2], parts[1::2])


def shows(shown, output):
    pattern = "".join(r"(?:.*\n)*" if line.strip() == "..." else
                      ".*".join(map(re.escape, line.rstrip().split("..."))) + r"[ \t]*\n"
                      for line in shown.splitlines())
    return re.fullmatch(pattern + r"\s*", output + "\n")


def check(page):
    steps = list(steps_of(page))
    script = "".join(f"{command}\nstatus=$?; printf '{END}%s{END}' $status; (exit $status)\n"
                     for command, _ in steps)
    done = subprocess.run(["bash", "-o", "pipefail", "-c", script], stdin=subprocess.DEVNULL,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, timeout=300,
                          env={**os.environ, "PATH": f"{BUILD}:{os.environ['PATH']}"})
    parts = done.stdout.split(END)
    assert len(parts) == 2 * len(steps) + 1, f"{steps[len(parts) // 2][0]}\n{parts[-1]}"
    for (command, shown), following, output, status in zip(steps, steps[1:] + [("",)], parts[::2],
                                                           parts[1::2]):
        assert status == "0" or following[0] == "echo $?", f"$ {command}\n{output}"
        assert shown is None or shows(shown, output), f"$ {command}\n{output}"


PAGES = [page for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
         if any(steps_of(page.read_text()))]


@pytest.mark.skipif(SANITIZED, reason="the manual's commands are too slow with sanitizers")
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(page):
    # Links to files, not to folders, so that no command writes into the project.
    for folder in ("traces", "policies", "include", "examples", "schema", "tools"):
        for path in filter(Path.is_file, (ROOT / folder).rglob("*")):
            path.relative_to(ROOT).parent.mkdir(parents=True, exist_ok=True)
            path.relative_to(ROOT).symlink_to(path)
    Path("build").symlink_to(BUILD)
    check(page.read_text())


@pytest.mark.parametrize("page", [
    "```console\n$ echo 49.98\n49.99\n```", "```console\n$ seq 3\n1\n...\n2\n```",
    "```console\n$ false\n```", "```sh\ncat old.json\ntrue\n```",
    "```console\n$ true\n$ echo $?\n1\n```"])
def test_a_wrong_page_is_caught(page):
    with pytest.raises(AssertionError):
        check(page)
