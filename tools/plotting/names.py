"""What a picture calls each policy: --label."""
from __future__ import annotations

from dataclasses import dataclass, field
from typing import Iterable

from .fields import BadInput
from .wording import abridged, listed

LONGEST_LABEL = 44  # in letters


@dataclass(frozen=True)
class Names:
    given: dict[str, str] = field(default_factory=dict)

    def of(self, label: str) -> str:
        """Remarks, such as "(scan hints)", stay unless the name was given for them too."""
        spec, space, remarks = label.partition(" (")
        return self.given.get(label, self.given.get(spec, spec) + space + remarks)

    def short(self, labels: Iterable[str]) -> list[str]:
        names = list(map(self.of, labels))
        return list(map(abridged(names, LONGEST_LABEL).__getitem__, names))


def read_names(wishes: list[str], labels: Iterable[str]) -> Names:
    """A spec and a name may both hold "=", so the longest known spec decides where to split."""
    known = sorted({part for label in labels for part in (label, label.partition(" (")[0])})
    given = {}
    for wish in wishes:
        spec = max((each for each in known if wish.lower().startswith(each.lower() + "=")),
                   key=len, default="")
        if not spec or wish == spec + "=":
            raise BadInput(f"--label takes SPEC=NAME, not '{wish}'; there are {listed(known, 40)}")
        given[spec] = wish[len(spec) + 1:]
    if len({given.get(each, each) for each in known}) < len(known):
        raise BadInput("--label gives two policies one name")
    return Names(given)
