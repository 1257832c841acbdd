"""The fast paths take only lines that end in LF, so the same lines with CR are read with care."""
import random
import subprocess

import pytest
from harness import command
from trace_samples import events, lines, saved

# A row, whose {} are filled from the lists below, and the options that it needs.
LAYOUTS = {
    "msr": ("", "128166372003061629,{host},{disk},{op},{byte},{size},1331", ["--format", "msr"]),
    "spc": ("", "{disk},{page},{size},{op},0.5,more,cells", ["--format", "spc"]),
    "arc": ("", "{page} {count} 0 0", ["--format", "arc"]),
    "header": ("time,page,op,hint\n", "{time},{page},{op},{hint}", []),
    "title first": ("note,page,op\n", "{note},{page},{op}", []),
    "quoted": ('"page","op","note"\n', '"{page}","{op}","{note}"', []),
    "names": ("time,key,size,op\n", "{page},{name},{size},{op}", []),
    "ends": ("start_kb;end_kb;op\n", "{count};{end};{op}", ["--columns", "offset=1,end=2"]),
    "addresses": ("", "{op}\t{page:x}\t{count}", ["--columns", "op=1,address=2,size=3"]),
    "constant": ("disk,lbn,sectors,zone\n", "{disk},{page},{count},{late}", []),
    "pins": ("page,op,engine_words\n", "{count},{action},{words}", []),
    "text": ("", "{page} {op}", [])}
VALUES = {
    "host": ["hm", "a-host-whose-name-is-longer", "a-host-whose-name-is-longer-still" * 3],
    "disk": [0, 1, "01"], "op": ["Read", "Write", "r", "w"], "hint": ["", "love", "hate"],
    "byte": [0, 4095, 4096, 123456789012, 2**44 - 1, 2**44, 2**64 - 70_000],
    "page": [9, 10, 12345678, 123456789, 2**32 - 1, 2**35 - 1, 10**15, 10**16, 2**54],
    "size": [1, 512, 4096, 4097, 65536], "count": [1, 2, 8], "time": [5, "2020-01-01 10:00:00.5"],
    "note": ["x", "two words", "é", "subtotal", "y" * 70], "name": ["k:1", "k:2", "abc", "x y"],
    "end": [8, 9, 12, 13, 640], "action": ["r", "w", "pin"],
    "words": ["", "miss", "held scan=2"]}
MESS = [*',;\t "\'#()-.x09', "\0", "\x1a", "\ufeff", "\xa0", '""', '","', ".0", "0x", "00000",
        "9" * 12, " rows)", "Ending tracing..."]
ODD_LINES = ["", "# poolbench.page-size = 8192", "Total,5,r", '"total",5,r,love',
             "time,page,op,hint", "time,key,size,op", "Possibly lost 12 samples", "1,unpin,",
             "1,delete,", "7,flush"]


def reading_of(rows, ending, options):
    name = saved(ending.join([*rows, ""]))
    done = subprocess.run(command("convert", name, "-o", "-", *options), capture_output=True)
    return done.returncode, done.stdout, done.stderr


@pytest.mark.parametrize("layout", LAYOUTS)
def test_events_and_messages_are_those_of_the_careful_path(layout):
    head, pattern, options = LAYOUTS[layout]
    dice = random.Random(layout)
    clean = head.splitlines() + [
        pattern.format(late=at // 590, **{key: dice.choice(each) for key, each in VALUES.items()})
        for at in range(600)]  # more than detection looks at
    assert reading_of(clean, "\n", options)[0] == 0
    assert reading_of(clean, "\r\n", options) == reading_of(clean, "\r", options)
    statuses = set()
    for trial in range(20):
        row = dice.choice(clean[1:])
        at = dice.randint(0, len(row))
        odd = row[:at] + dice.choice(MESS) + row[at + dice.randint(0, 1):]
        rows = [*clean, *[dice.choice(ODD_LINES) if trial % 4 == 0 else odd] * 2, *clean[-9:]]
        fast = reading_of(rows, "\n", options)
        assert fast == reading_of(rows, "\r", options), rows[-10]
        statuses.add(fast[0])
    assert statuses == {0, 2}


def test_many_volumes_across_many_buffers():
    dice = random.Random(1)
    requests = [(dice.randrange(3000), dice.random() < 0.3, dice.randrange(2**45),
                 dice.randrange(1, 9000)) for _ in range(40_000)]
    table = lines(f"{volume},{'RW'[writes]},{offset},{size},1577808000000626"
                  for volume, writes, offset, size in requests)
    assert events(table, "--format", "alibaba") == [
        f"{volume}:{page}" + " w" * writes for volume, writes, offset, size in requests
        for page in range(offset // 4096, (offset + size - 1) // 4096 + 1)]


@pytest.mark.parametrize("head", [[], ["page"]])
def test_numbers_of_every_length(head):
    numbers = [int("18446744073709551615"[:length]) for length in range(1, 21)] * 2
    assert events(lines([*head, *numbers, "0" * 30 + "7"])) == [*map(str, numbers), "7"]
    status, _, message = reading_of([*head, *map(str, [*numbers, 2**64])], "\n", [])
    assert status == 2 and b"past 2^64 - 1" in message
