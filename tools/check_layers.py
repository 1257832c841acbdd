"""Fails on an include that runs the wrong way.    Usage: check_layers.py [PROJECT]

The order of the folders is the picture at the top of docs/architecture.md, so that page cannot go
stale. A file may include its own folder, the folders to its left, and those on the lines above.
"""
import re
import sys
from pathlib import Path
from typing import Iterator

MOST_FOLDERS = 12
PICTURE_LINE = re.compile(r"^ +(\w+)/ +((?:\w+/ *)*)", re.MULTILINE)
INCLUDE = re.compile(r'\s*#\s*include\s*["<]([^">]+)[">]')


def layers(project: Path) -> list[str]:
    """Folders of src, each after those that it may include."""
    picture = (project / "docs/architecture.md").read_text().split("```")[1]
    order = []
    for folder, subfolders in PICTURE_LINE.findall(picture):
        order += [folder] + [f"{folder}/{each[:-1]}" for each in subfolders.split()]
    return order


def included_from_src(path: Path, src: Path) -> Iterator[tuple[int, Path]]:
    """Each line's number and file, wherever the compiler would find a file of src."""
    for number, line in enumerate(path.read_text().splitlines(), 1):
        if match := INCLUDE.match(line):
            places = [(folder / match[1]).resolve() for folder in (path.parent, src)]
            found = next((place for place in places if place.is_file()), None)
            if found and found.is_relative_to(src):
                yield number, found.relative_to(src)


def faults(project: Path) -> Iterator[str]:
    src = project / "src"
    order = layers(project)
    if sum("/" not in folder for folder in order) > MOST_FOLDERS:
        yield f"src has more than {MOST_FOLDERS} folders"
    yield from (f"src/{each} is in the picture, but does not exist"
                for each in order if not (src / each).is_dir())
    for top in ("include", "policies", "src"):
        for path in sorted((project / top).rglob("*")):
            if path.suffix not in (".c", ".cpp", ".h", ".hpp"):
                continue
            name = path.relative_to(project)
            folder = str(path.parent.relative_to(src)) if top == "src" else None
            if folder and folder not in order:
                yield f"{name}: its folder is not in the picture in docs/architecture.md"
                continue
            allowed = order[:order.index(folder) + 1] if folder else []
            for number, target in included_from_src(path, src):
                if str(target.parent) not in allowed:
                    yield f"{name}:{number}: {folder or top} may not include {target}"


if __name__ == "__main__":
    root = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parents[1]
    sys.exit("\n".join(faults(root.resolve())) or None)
