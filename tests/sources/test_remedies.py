"""A refusal's command can be pasted, and leads neither to a second refusal nor to garbage."""
import json
import os
import random
import re
import struct
from pathlib import Path

import pytest
from harness import SANITIZED, poolbench, refusal
from trace_samples import INTEGERS, PAGE, advised, events, lines, pasted, refused, saved

REPEATS = "key,op_count\na,2\nb,1\n"


def has_command(message):
    return re.search(r"^  poolbench ", message, re.MULTILINE) is not None


def test_a_refusal_shows_the_first_row_with_its_columns_numbered():
    shown = [line.split() for line in refused(REPEATS).splitlines()]
    assert ["1", "key", "a", "page"] in shown and ["2", "op_count", "2", "repeat"] in shown


@pytest.mark.parametrize("name", ["my trace.csv", "it's $(touch x) `touch x`", "a\nb\x1b", "-dash",
                                  os.fsdecode(b"caf\xe9")])
def test_odd_names_stay_text_in_the_command(name):
    message = refusal("inspect", "--json", "-", "--", os.fsencode(saved(REPEATS, name)))
    assert "\x1b" not in message
    assert json.loads(pasted(message).stdout)["references"] == 3
    assert not Path("x").exists()


def test_odd_column_names_and_operations_stay_text():
    table = 'key,"cnt, $(touch x)",op\na,2,"it\'s a [read]"\nb,1,"a [write], `touch x`"\n'
    assert advised(table) == ["a", "a", "b w"]
    assert not Path("x").exists()


def test_the_command_keeps_the_users_options_and_replaces_those_for_reading():
    message = refusal("run", saved(REPEATS), "--columns=page=key", "--format", "CSV", "--frames", 1,
                      "--engine", "sim", "--policy", "lru", "--json", "-")
    [cell] = json.loads(pasted(message).stdout)["runs"]
    assert (cell["frames"], cell["references"], cell["hits"]) == (1, 3, 1)


def test_advice_for_a_pipe():
    message = refusal("convert", "-", "-o", "-", stdin=REPEATS.encode())
    assert pasted(message, input=REPEATS).stdout.endswith("a\na\nb\n")


def test_advice_for_an_experiment_file():
    saved(REPEATS)
    message = refusal("run", "--config", saved("trace = trace\nengine = sim\n", "a.ini"))
    assert "3 references" in pasted(message).stdout


def test_files_of_one_kind_share_the_flags_and_others_do_not():
    run = ["run", saved(REPEATS, "a"), saved(REPEATS, "b"), "--engine", "sim"]
    assert pasted(refusal(*run)).stdout.count("3 references") == 2
    saved("precious", "a.trace.zst")
    pasted(refusal(*run, saved("1 2 3", "c")))
    assert poolbench("convert", "a.2.trace.zst", "-o", "-").stdout.endswith("a\na\nb\n")
    assert Path("a.trace.zst").read_text() == "precious"


@pytest.mark.parametrize("text, expected", [
    ("3\n1 2 3 1\n", "1, 2, 3, 1"),
    ("# frames\n\n16\nW 0x5000\nR 0x6008\n", "5 w, 6"),
    ("frames = 3\n1\n2\n3\n4\n", "1, 2, 3, 4"),
    ("7,0,1,2,\n0,3,0,4,\n2\n", "7, 0, 1, 2, 0, 3, 0, 4, 2"),
    ("1 2\n3 4 5\n6 7 8 9\n", "1, 2, 3, 4, 5, 6, 7, 8, 9"),
    ("16 2\nR 5\nW 6\n", "5, 6 w"),
    ("A B C\nD A B\n", "A, B, C, D, A, B"),
    ("W 3212859348\nW 3212859344\nR 3212859340\n", "784389 w, 784389 w, 784389"),
])
def test_text_in_other_shapes(text, expected):
    assert advised(text) == expected.split(", ")


def test_advice_is_tried_on_more_than_the_first_rows():
    assert advised("key,op,op_count\n" + "a,get,1\n" * 20_000 + "b,upsert,1\n")[-2:] == ["a", "b w"]
    rows = "".join(f"0.5 {page * 7 % 11}\n" for page in range(20_000))
    assert advised(rows + "0.5 9 extra\n")[-1] == "9"


def test_trouble_far_into_a_file_gets_advice_too():
    table = "page,op\n" + "5,set\n" * 20_000 + "6,upsert\n7,peek\n"
    assert advised(table)[-3:] == ["5 w", "6 w", "7"]
    assert advised("0012a4f0 R\n" * 10_000 + "00400120 W\n")[-2:] == ["298", "1024 w"]


@pytest.mark.parametrize("text", [
    "1\n2\n12x\n", "1 r\n2 wirte\n3 w\n", "page,op\n1,r\n2,r,3\n", lines([*range(30_000), "x"]),
    b"Title\npage\n" + lines([*range(30_000), "x"])], ids=range(5))
def test_a_typing_error_gets_no_command(text):
    assert not has_command(refused(text))


@pytest.mark.parametrize("line, cause", [
    ('{{"page": {}, "op": "R"}}', "JSON"), ("ts=1 page={} op=R", "name=value"),
    ("db 41 [000] 1.5: block:block_rq_issue: 8,0 R 4096 () {} + 8 [db]", "block events")])
def test_text_that_is_no_table_is_not_advised_as_one(line, cause):
    message = refused(lines(map(line.format, range(9))))
    assert cause in message and not has_command(message)


def test_a_long_string_that_is_wrapped_evenly():
    chance = random.Random(4)
    pages = [str(int(20 * chance.random()**2)) for _ in range(240)]
    assert advised(lines(" ".join(pages[at:at + 4]) for at in range(0, 240, 4))) == pages


def test_short_hex_may_be_pages():
    trace = "1002a R\n10023 W\n100fd R\n"
    assert has_command(refused(trace))
    assert events(trace, "--format", "text") == ["1002a", "10023 w", "100fd"]


def test_skip_lines():
    found = events("page,op\n9,w\n\n5 w\n6\n", "--skip-lines", 3)
    assert found == ["5 w", "6"]
    assert "line 4" in refused("a\nb\n1\nx\n", "--skip-lines", 2)
    assert "empty" in refused("1\n2\n", "--skip-lines", 9)
    assert "binary" in refused(bytes(8), "--skip-lines", 1, "--format", "int32-le")


def keys_of(kind, bits, chance):
    pool = {"small": range(1, 3000), "offsets": range(PAGE, 2**30, 7 * PAGE),
            "hashes": [chance.getrandbits(bits) for _ in range(900)]}[kind]
    return [chance.choice(pool[:3000]) for _ in range(20_000)]


@pytest.mark.parametrize("kind", ["small", "offsets", "hashes"])
@pytest.mark.parametrize("name", INTEGERS)
def test_bare_keys_are_advised_at_their_width(name, kind):
    keys = keys_of(kind, int(name[3:5]), random.Random(1))
    data = b"".join(struct.pack(INTEGERS[name], key) for key in keys)
    done = pasted(refusal("inspect", saved(data), "--json", "-"))
    found = json.loads(done.stdout)
    assert (found["references"], found["distinct_pages"], done.stderr) == (
        len(keys), len(set(keys)), "")
    assert found["format"] == name or kind != "small"
    other = name.replace("32", "64") if "32" in name else name.replace("64", "32")
    assert "another width" in poolbench("inspect", "trace", "--format", other).stderr


def test_no_format_is_offered_that_the_bytes_rule_out():
    chance = random.Random(2)
    records = b"".join(struct.pack("<IQII", at // 9, chance.randrange(2**40), 100, 3)
                       for at in range(6000))
    for data in records, chance.randbytes(80_000), struct.pack("<5I", *range(5))[:-1]:
        message = refused(data)
        assert "--format" not in message and "no format" in message
    assert "records of 20 bytes" in poolbench("inspect", saved(records), "--format",
                                              "int32-le").stderr


def random_table(chance):
    """Block requests in a layout of its own, and the events that they stand for."""
    requests = [(chance.randrange(1, 5000), chance.choice([1, 1, 2, 4]), chance.random() < 0.4)
                for _ in range(60)]
    unit = chance.choice([8, PAGE])
    size_unit = chance.choice([unit, PAGE])
    words = chance.choice([("R", "W"), ("read", "write"), ("RA", "WS"), ("0", "1")])
    columns = [
        [("t", lambda at: f"{at * 0.37:.2f}")],
        [("start", lambda at: requests[at][0] * unit),
         ("amount", lambda at: requests[at][1] * size_unit)],
        [("direction", lambda at: words[requests[at][2]])],
        [("lat", lambda at: f"0.{chance.randrange(1000):03}")]]
    columns[1:] = chance.sample(columns[1:], 3)
    names, values = zip(*sum(columns, []))
    table = [[str(value(at)) for value in values] for at in range(len(requests))]
    separator = chance.choice(",;\t ")
    return (lines(map(separator.join, chance.choice([[], [names]]) + table)),
            [f"{page + step}{' w' * is_write}" for page, count, is_write in requests
             for step in range(count)])


@pytest.mark.parametrize("seed", range(10 if SANITIZED else 60))
def test_block_traces_of_any_layout(seed):
    table, expected = random_table(random.Random(seed))
    # Without a known header, nothing tells that a column of 0 and 1 is the operation.
    is_open = not re.search(b"R|read", table) and "Fill in" in refused(table)
    assert advised(table, answers="op" * is_open) == expected
