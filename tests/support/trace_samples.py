"""Traces written from the formats' layouts, and ways to see how the program read them."""
import bz2
import gzip
import lzma
import os
import re
import struct
import subprocess
from pathlib import Path

from harness import BUILD, as_json, poolbench, refusal

PAGE = 4096
BELADY = [1, 2, 3, 4, 1, 2, 5, 1, 2, 3, 4, 5]


def zstd(data, *options):
    return subprocess.run(["zstd", "-cq", *options], input=data, capture_output=True,
                          check=True).stdout


COMPRESSORS = {"gzip": gzip.compress, "zstd": zstd, "bzip2": bz2.compress,
               "xz": lambda data: lzma.compress(data, preset=0)}


def lines(rows):
    return "".join(f"{row}\n" for row in rows).encode()


def table(row, read="r", write="w", head=()):
    """A writer of (page, is_write) pairs, one row each."""
    return lambda references: lines([*head, *(
        row.format(at=at, time=1538323200 + at, page=page, byte=page * PAGE, sector=page * 8,
                   op=write if is_write else read)
        for at, (page, is_write) in enumerate(references))])


def oracle_general(references):
    return b"".join(struct.pack("<IQIq", at + 1, page, PAGE, -1)
                    for at, (page, _) in enumerate(references))


def lcs(references, version=2):
    magic = struct.pack("<Q", 0x123456789abcdef0)
    header = (magic + struct.pack("<QQq", version, 1, len(references))).ljust(8184, b"\0") + magic
    tails = {1: lambda op: struct.pack("<Iq", PAGE, -1),
             2: lambda op: struct.pack("<IIq", PAGE, op, -1),
             3: lambda op: struct.pack("<QIIq", PAGE, op, 0, -1)}
    return header + b"".join(struct.pack("<IQ", at, page) + tails[version](13 if is_write else 12)
                             for at, (page, is_write) in enumerate(references))


def integers(code):
    return lambda references: b"".join(struct.pack(code, page) for page, _ in references)


INTEGERS = {"int32-be": ">I", "int32-le": "<I", "int64-be": ">Q", "int64-le": "<Q"}
WRITERS = {
    "text": table("{page} {op}"),
    "arc": table("{page} 1 0 {at}"),
    "oracle-general": oracle_general,
    "lcs": lcs,
    "csv": table("{time},{page},{op}", head=["time,page,op"]),
    "msr": table("12816637{time},hm,0,{op},{byte},4096,1331", "Read", "Write"),
    "spc": table("0,{sector},4096,{op},0.{at:06}"),
    "alibaba": table("7,{op},{byte},4096,{time}000000", "R", "W"),
    "tencent": table("{time},{sector},8,{op},1283", "0", "1"),
    "blkparse": table("  8,0    3  {at:7}  0.{at:09}   697  Q  {op} {sector} + 8 [postgres]",
                      "RA", "WS"),
    "fio": table("/data/f {op} {byte} 4096", "read", "write",
                 ["fio version 2 iolog", "/data/f add", "/data/f open"]),
    "address": table("{op} 0x{byte:08x}", "R", "W"),
    "strace": table('{op}(3, "a, b) = 1"..., 4096, {byte}) = 4096', "pread64", "pwrite64"),
    **{name: integers(code) for name, code in INTEGERS.items()},
}
BINARY = ("oracle-general", "lcs", *INTEGERS)
TEXTUAL = [name for name in WRITERS if name not in BINARY]
WITHOUT_WRITES = ("arc", "oracle-general", *INTEGERS)


def format_options(name):
    return ["--format", name] if name in INTEGERS else []


def expected_events(name, references):
    return [f"{page} w" if is_write and name not in WITHOUT_WRITES else str(page)
            for page, is_write in references]


def saved(data, name="trace"):
    Path(name).write_bytes(data.encode() if isinstance(data, str) else data)
    return name


def events(data, *options):
    """The trace's events, as lines of the text format."""
    written = poolbench("convert", saved(data), "-o", "-", *options).stdout
    return [line for line in written.splitlines() if not line.startswith("# poolbench")]


def inspected(data, *options):
    return as_json("inspect", saved(data), *options)


def refused(data, *options):
    return refusal("inspect", saved(data), *options)


def pasted(message, **options):
    """Runs the one command that a refusal offers, as a shell would."""
    [line] = re.findall(r"^  (poolbench .*)$", message, re.MULTILINE)
    done = subprocess.run(["bash", "-c", line], capture_output=True, text=True, timeout=300,
                          env=os.environ | {"PATH": f"{BUILD}:{os.environ['PATH']}"}, **options)
    assert done.returncode == 0, message + done.stderr
    return done


def filled(message, answers):
    """The refusal, with a word of the answers in each blank of its command."""
    words = iter(answers.split())
    message = re.sub(r"(?<=[ ,])ROLE(?==[^C])|(?<=--writes )VALUES", lambda _: next(words), message)
    assert next(words, None) is None, message
    return message


def advised(data, *options, answers=""):
    """The events of a file that is refused, after following the advice."""
    written = pasted(filled(refusal("convert", saved(data), "-o", "-", *options), answers)).stdout
    return [line for line in written.splitlines() if not line.startswith("# poolbench")]
