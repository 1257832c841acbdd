"""Makes matplotlib's SVG several times smaller, and leaves it looking the same."""
from __future__ import annotations

import re
from urllib.parse import quote
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

LINK = "{http://www.w3.org/1999/xlink}href"
DECIMAL = re.compile(r"-?\d+\.\d+")
MANY_DOTS = 20


def rounded(text: str, decimals: int) -> str:
    return DECIMAL.sub(lambda found: f"{float(found[0]):.{decimals}f}".rstrip("0").rstrip("."),
                       text)


def trim(element: Element, classes: dict[str, str], decimals: int = 1) -> None:
    """Drops what a browser does not need, and rounds coordinates to a tenth of a point. A marker's
    outline is so small that it keeps another digit."""
    element.tag = element.tag.rpartition("}")[2]
    values = element.attrib
    element.tail = None
    if element.tag not in ("text", "style"):
        element.text = None
    if LINK in values:
        values["href"] = values.pop(LINK)
    if element.tag == "g":
        values.pop("id", None)
    if values.get("transform", "").startswith(("rotate(-0 ", "rotate(0 ")):
        del values["transform"]
    for name in values.keys() & {"x", "y", "d"}:
        values[name] = re.sub(r"\s*([MLCQz])\s*", r"\1", rounded(values[name], decimals))
    if "style" in values:
        values["class"] = classes.setdefault(values.pop("style"), f"s{len(classes)}")
    children = []
    for child in element:
        trim(child, classes, 2 if element.tag == "defs" else decimals)
        if child.tag != "metadata":
            children += list(child) if child.tag == "g" and not child.attrib else [child]
    element[:] = children if element.tag != "g" else gathered(children)


def gathered(children: list[Element]) -> list[Element]:
    """Replaces many uses of a marker by one invisible line, with the marker at each corner."""
    looks = {(each.get("href", ""), each.get("class", "")) for each in children}
    if len(children) < MANY_DOTS or len(looks) > 1 or any(each.tag != "use" for each in children):
        return children
    [(shape, look)] = looks
    name = f"{shape[1:]}-{look}"
    marker = Element("marker", id=name, markerUnits="userSpaceOnUse", overflow="visible")
    marker.append(Element("use", {"href": shape, "class": look}))
    corners = {f"marker-{place}": f"url(#{name})" for place in ("start", "mid", "end")}
    return [marker, Element("polyline", corners, fill="none", points=" ".join(
        f"{each.get('x', '0')},{each.get('y', '0')}" for each in children))]


def data_url(svg: bytes) -> str:
    """The URL is safe between single quotes in HTML, and a quarter shorter than base 64."""
    root = ElementTree.fromstring(svg)
    classes: dict[str, str] = {}
    trim(root, classes)
    root.set("xmlns", "http://www.w3.org/2000/svg")
    ElementTree.SubElement(root, "style").text = "".join(
        f".{name}{{{style}}}" for style, name in classes.items())
    return "data:image/svg+xml," + quote(ElementTree.tostring(root, "unicode"), ' "<>=/,;(){}')
