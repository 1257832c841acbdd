"""Reads plots as a person would: a point's value comes from the labels of the axes' ticks."""
import json
import math
import os
import re
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

from harness import ROOT, SANITIZED, poolbench

SVG = "{http://www.w3.org/2000/svg}"
LINK = "{http://www.w3.org/1999/xlink}href"
UNITS = {"": 1, "k": 1e3, "M": 1e6, "%": 0.01, " ns": 1, " µs": 1e3, " ms": 1e6, " s": 1e9,
         " KiB": 2**10, " MiB": 2**20}
FLOOD = "flood:hot=40:pages=400:scan=100:lookups=150:refs=3k:writes=0.2"
ZIPF = "zipf:pages=300:refs=2k:writes=0.3"
# Each file name, and how it must read. Bytes that are not UTF-8 are taken for Latin-1.
ODD_NAMES = {b"<script>": "<script>", b"=1+1": "=1+1", b"a|b": "a|b", b"$x_1$": "$x_1$",
             b"caf\xe9\xff": "caféÿ", b"'$\\bad{$ &amp; \"{{7}}": "'$\\bad{$ &amp; \"{{7}}",
             b"a\x01\nb": "a\\x01\\nb", "日本".encode(): "日本"}

sys.path.append(str(ROOT / "tools"))
os.environ.setdefault("POOLBENCH_PYTHON", sys.executable)  # spares each test the search
not_sanitized = pytest.mark.skipif(SANITIZED, reason="the work is all in Python")


def results(path, *arguments, verb="run", engine="sim", status=0):
    poolbench(verb, "--engine", engine, *arguments, "--json", path, status=status)
    return json.loads(Path(path).read_text())


def save(path, document):
    Path(path).write_text(json.dumps(document))


def odd_name_results(path):
    for at, name in enumerate(ODD_NAMES):
        with open(name, "w") as trace:
            trace.write("1\n2 w\n1\n3\n2\n" + "2\n" * at)
    return results(path, *ODD_NAMES, "--frames", 2, "--policy", "lru,fifo")


def drawn(*arguments):
    """The program makes the request and this process draws it, so matplotlib loads only once."""
    from plotting.exchange import answer
    python = Path("keep-request").resolve()
    python.write_text("""#!/bin/sh\ncat > request.json\necho '{"notes": [], "bytes": 0}'\n""")
    python.chmod(0o755)
    poolbench(*arguments, env={**os.environ, "POOLBENCH_PYTHON": str(python)})
    return answer(json.loads(Path("request.json").read_bytes()))[0]


def plot(*arguments):
    return Plot(drawn("plot", *arguments, "-o", "-", "--to", "svg"))


def field(document, name, **wanted):
    return [cell[name] for cell in document["runs"]
            if all(cell[key] == value for key, value in wanted.items())]


def close(values):
    return pytest.approx(values, rel=1e-5, abs=1e-5)


def tick_value(text):
    number, unit = re.fullmatch(r"([-+]?[\d.,]+)(.*)", text.replace("−", "-")).groups()
    return float(number.replace(",", "")) * UNITS[unit]


class Plot:
    def __init__(self, svg):
        self.root = ElementTree.fromstring(svg)
        self.texts = [each.text for each in self.root.iter(SVG + "text")]
        self.words = " ".join(self.texts)
        self.groups = {each.get("id"): each for each in self.root.iter(SVG + "g")}
        self.panels = sum(bool(re.fullmatch(r"panel\d+", name or "")) for name in self.groups)

    def font_sizes(self):
        return sorted({float(re.search(r"([\d.]+)px", each.get("style"))[1])
                       for each in self.root.iter(SVG + "text")})

    def has(self, panel, label):
        return self.name_of(panel, label) in self.groups

    def name_of(self, panel, label):
        return f"panel{panel}-" + re.sub("[^a-z0-9.-]+", "_", label)

    def markers(self, panel, label):
        return len(list(self.element(panel, label).iter(SVG + "use")))

    def element(self, panel, label):
        return self.groups[self.name_of(panel, label)]

    def ticks(self, panel, axis):
        return [(float(tick.find(f".//{SVG}use").get(axis)), tick.find(f".//{SVG}text").text)
                for tick in self.groups[f"panel{panel}"].iter(SVG + "g")
                if tick.get("id", "").startswith(axis + "tick")
                and tick.find(f".//{SVG}text") is not None]

    def tick_values(self, panel, axis):
        return [tick_value(label) for _, label in self.ticks(panel, axis)]

    def places(self, panel, label, axis):
        element = self.element(panel, label)
        path = element.find(SVG + "path")
        if path is None:
            return [float(marker.get(axis)) for marker in element.iter(SVG + "use")]
        return [float(each) for each in re.findall(r"-?[\d.]+", path.get("d"))][axis == "y"::2]

    def values(self, panel, label, axis, log=False):
        (start, low), *_, (end, high) = self.ticks(panel, axis)
        low, high = (math.log(tick_value(each)) if log else tick_value(each)
                     for each in (low, high))
        values = [low + (place - start) / (end - start) * (high - low)
                  for place in self.places(panel, label, axis)]
        return list(map(math.exp, values)) if log else values

    def look(self, panel, label):
        """The line's colour, dash and marker."""
        element = self.element(panel, label)
        style = element.find(SVG + "path").get("style")
        dash, marker = re.search("dasharray: ([^;]*)", style), element.find(f".//{SVG}use")
        shape = marker is not None and (marker.get(LINK), "fill: #ffffff" in marker.get("style"))
        outlines = {"#" + each.get("id", ""): each.get("d") for each in self.root.iter()}
        return (re.search("stroke: (#\\w+)", style)[1], dash and dash[1],
                shape and (outlines[shape[0]], shape[1]))
