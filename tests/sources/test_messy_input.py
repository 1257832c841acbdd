"""Files as people save them give the clean file's result, and what is skipped is reported."""
import codecs

import pytest
from harness import as_json, poolbench
from trace_samples import TEXTUAL, WRITERS, events, expected_events, inspected, saved

REFERENCES = [(5, False), (1200, True), (5, False), (70000, True), (8, False)]
CLEAN = expected_events("text", REFERENCES)

SAVED_AS = {
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "no last newline": lambda text: text.rstrip(),
    "ctrl-z": lambda text: text + "\x1a",
    "utf-8 mark": lambda text: text.encode("utf-8-sig"),
    "powershell": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16be": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-le"),
    "utf-32": lambda text: text.encode("utf-32"),
    "empty rows": lambda text: "\n" + text.replace("\n", "\n \n,,\n"),
    "comments": lambda text: ("# café\n" + text + "# end\n").encode("latin-1"),
    "padded": lambda text: " " + text.replace("\n", " \t\n "),
}


@pytest.mark.parametrize("name", TEXTUAL)
def test_encodings_and_line_ends(name):
    text = WRITERS[name](REFERENCES).decode()
    for way, save in SAVED_AS.items():
        assert events(save(text)) == expected_events(name, REFERENCES), way


@pytest.mark.parametrize("name", ["csv", "msr", "spc", "alibaba", "tencent"])
def test_separators_and_quotes(name):
    rows = [line.split(",") for line in WRITERS[name](REFERENCES).decode().splitlines()]
    for separator, cell, end in [("\t", "{}", ""), (";", "{}", ""), ("|", "{}", ""),
                                 ("  ", "{}", ""), (",", '"{}"', ""), (";", " '{}' ", ""),
                                 (",", "{}\u00a0", ""), (",", "{}", ",,")]:
        text = "".join(separator.join(map(cell.format, row)) + end + "\n" for row in rows)
        assert events(text) == CLEAN, text


@pytest.mark.parametrize("head, row", [
    ("PAGE,Op", "{},{}"),
    ("Page ID,Operation", "{},{}"),
    ("Page references\npage,op", "{},{}"),
    ("Block trace, by page,\nExported,today\n\npage,op", "{},{}"),
    ("sep=;\npage;op", "{};{}"),
    ("page,op", "{}.0,{}"),
    ("page;op", "{},00;{}"),
    (",page,op", "0,{},{}"),
    ("page,op,", "{},{}"),
    ("when,page,op", "noon,{},{},"),
    ("# no header", "{}.0\t{}"),
    ("# no header", '"{}";"{}"'),
])
def test_headers_and_values(head, row):
    rows = [row.format(page, "rw"[is_write]) for page, is_write in REFERENCES]
    assert events("\n".join([head, *rows])) == CLEAN


def test_title_and_header_above_a_public_table():
    head = b"Server hm\ntimestamp,hostname,disknumber,type,offset,size,responsetime\n"
    found = inspected(head + WRITERS["msr"](REFERENCES))
    assert (found["format"], found["first_events"]) == ("msr", CLEAN)
    assert found["skipped"] == {"title line": 1}


@pytest.mark.parametrize("name", ["arc", "msr", "spc", "alibaba", "tencent"])
def test_title_above_a_table_without_a_header(name):
    found = inspected(b"Our trace\n" + WRITERS[name](REFERENCES))
    assert found["first_events"] == expected_events(name, REFERENCES)
    assert found["skipped"] == {"title line": 1}


@pytest.mark.parametrize("trace", [
    " key | pid \n-----+-----\n a   |   1\n b   |   2\n(2 rows)\n",
    " key \n-----\n a\n b\n(2 rows)\n",
    "| key |\n|:---|\n| a |\n| b |\n"])
def test_borders_of_psql_and_markdown_tables(trace):
    assert events(trace) == ["a", "b"]


def test_latin_1_names():
    found = inspected("café\ncafè\ncafé\n".encode("latin-1"))
    assert (found["first_events"], found["distinct_pages"]) == (["café", "cafè", "café"], 2)


def test_joined_files():
    found = inspected(WRITERS["csv"](REFERENCES).decode().encode("utf-8-sig") * 2)
    assert (found["references"], found["skipped"]) == (10, {"repeated header": 1})


def test_path_with_spaces():
    assert as_json("inspect", saved("1 2 3", "my trace (1).txt"))["references"] == 3


def test_what_is_skipped_is_counted_and_reported():
    trace = "Title\noffset,size,pid\n0,1,7\n\n,,\n# note\n0,0,7\n"
    assert inspected(trace)["skipped"] == {"title line": 1, "blank line": 2, "comment line": 1,
                                           "zero-length request": 1}
    notes = poolbench("run", saved(trace), "--engine", "sim", "--frames", 1).stderr
    assert "2 blank lines" in notes and "1 zero-length request" in notes
    assert "ignored pid" in notes
    assert inspected("1\n*\n9 delete\n")["skipped"] == {"'*' line": 1, "needless delete": 1}
