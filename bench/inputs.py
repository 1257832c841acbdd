"""Makes one Zipf trace in the forms that public traces come in. Each file is made once."""
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable

import numpy

ZIPF = "zipf:pages={pages}:theta=0.9:refs={refs}"
ORACLE_RECORD = numpy.dtype([("time", "<u4"), ("id", "<u8"), ("size", "<u4"), ("next", "<i8")])
BLOCK = 1_000_000
PAGE_BYTES = 4096
CSV_ROWS = 10_000_000


@dataclass
class Layout:
    """Delimited text with one page in each row, so that both simulators see the same references."""
    row: Callable[[int, int, bool], str]  # of the row's number, its page, and whether it writes
    key_column: int  # from 1
    header: str = ""


LAYOUTS = {
    "msr": Layout(lambda at, page, writes:
                  f"{128166372003061629 + 1537 * at},hm,1,{'Write' if writes else 'Read'},"
                  f"{page * PAGE_BYTES},{PAGE_BYTES},{300 + at * 7919 % 9000}\n", 5),
    "alibaba": Layout(lambda at, page, writes:
                      f"7,{'W' if writes else 'R'},{page * PAGE_BYTES},{PAGE_BYTES},"
                      f"{1577808000000626 + 41 * at}\n", 3),
    "tencent": Layout(lambda at, page, writes:
                      f"{1538323200 + at // 1000},{page * 8},8,{int(writes)},1063\n", 2),
    "spc": Layout(lambda at, page, writes:
                  f"0,{page * 8},{PAGE_BYTES},{'w' if writes else 'r'},{at / 3000:.6f}\n", 2),
    "csv": Layout(lambda at, page, writes:
                  f"{1700000000000 + 3 * at},{page},{'write' if writes else 'read'}\n", 2,
                  "timestamp,page,op\n"),
}


def scattered(ids: Any, bits: int) -> Any:
    """Scrambles the ids. Each step can be undone, so distinct ids stay distinct."""
    mask, half = numpy.uint64(2**bits - 1), numpy.uint64(bits // 2)
    for odd in (0x9e3779b97f4a7c15, 0xbf58476d1ce4e5b9):
        ids = (ids + numpy.uint64(1)) * numpy.uint64(odd) & mask
        ids ^= ids >> half
    return ids


@dataclass
class Inputs:
    program: Path
    folder: Path

    def made(self, name: str, make: Callable[[Path], object]) -> str:
        path = self.folder / name
        if not path.exists():
            unfinished = self.folder / f"unfinished-{name}"
            make(unfinished)
            unfinished.rename(path)
            os.sync()  # or the kernel would write it out while something is timed
        return str(path)

    def poolbench(self, *arguments: object) -> None:
        subprocess.run([self.program, *map(str, arguments)], check=True, capture_output=True)

    def dense(self, extension: str = "oracleGeneral", pages: str = "1M", refs: str = "20M") -> str:
        return self.made(f"dense-{pages}-{refs}.{extension}", lambda path: self.poolbench(
            "generate", ZIPF.format(pages=pages, refs=refs), "-o", path))

    def sparse(self, pages: str = "1M", refs: str = "20M") -> str:
        def make(path: Path) -> None:
            self.poolbench("generate", ZIPF.format(pages=pages, refs=refs), "-o", path)
            records = numpy.memmap(path, ORACLE_RECORD)
            for first in range(0, len(records), BLOCK):
                ids = records["id"][first:first + BLOCK]
                ids[:] = scattered(ids, 62)
            records.flush()
        return self.made(f"sparse-{pages}-{refs}.oracleGeneral", make)

    def delimited(self, name: str) -> str:
        """The pages lie on a volume of 1 TiB, and every fourth row writes."""
        def make(path: Path) -> None:
            ids = numpy.memmap(self.dense(), ORACLE_RECORD, "r")["id"]
            row = LAYOUTS[name].row
            with path.open("w") as file:
                file.write(LAYOUTS[name].header)
                for first in range(0, CSV_ROWS, BLOCK):
                    pages = scattered(ids[first:first + BLOCK], 28).tolist()
                    file.writelines(row(at, page, at * 2654435761 >> 16 & 3 == 0)
                                    for at, page in enumerate(pages, first))
        return self.made(f"{name}.csv", make)

    def compressed(self, trace: str) -> str:
        return self.made(Path(trace).name + ".zst", lambda path: subprocess.run(
            ["zstd", "-q", "-f", trace, "-o", path], check=True))

    def converted(self, trace: str, extension: str) -> str:
        return self.made(f"{Path(trace).name}.{extension}",
                         lambda path: self.poolbench("convert", trace, "-o", path))
