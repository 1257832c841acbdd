"""What a replacement policy in Python is made of. See docs/writing-a-policy.md."""
import enum
from typing import ClassVar, Mapping, NamedTuple, Protocol, Sequence, SupportsIndex

ALL: float
"""The value of a parameter given as "all", which a maximum of ALL admits. It is infinity."""
NEVER: int
"""The next_use of a page's last reference."""


class Hint(enum.Enum):
    """Whether the caller expects to need a page again soon."""
    LOVE = 0
    HATE = 1

    def __bool__(self) -> bool:
        """Raises TypeError: compare a hint with LOVE or HATE."""


class Unit(enum.Enum):
    """How a parameter shrinks with the trace, when only a sample of the pages is replayed."""
    NONE = 0
    COUNT = 1
    """The parameter counts references or pages."""
    RATE = 2
    """The parameter is a rate for each reference."""


class Parameter(NamedTuple):
    """A number that a spec may set, as in mine:k=3."""
    name: str
    default: float
    minimum: float
    maximum: float
    is_integer: bool
    help: str
    unit: Unit


def integer(name: str, default: float, minimum: float, maximum: float, help: str = ...,
            unit: Unit = ...) -> Parameter: ...


def real(name: str, default: float, minimum: float, maximum: float, help: str = ...,
         unit: Unit = ...) -> Parameter: ...


class Access(Protocol):
    """One reference to a page. It never changes, so it may be kept."""
    @property
    def frame(self) -> int:
        """Not yet known in evict()."""
    @property
    def page(self) -> int:
        """Pages are numbered from 0, in order of first use."""
    @property
    def time(self) -> int:
        """In references, from 1."""
    @property
    def next_use(self) -> int:
        """The time of the page's next reference, or NEVER. It raises without reads_future."""
    @property
    def is_write(self) -> bool: ...

    @property
    def hint(self) -> Hint:
        """Advance notice, if the caller has it. It needs uses_hints."""


class Frames:
    """A read-only window on the pool's frames, which are numbered from 0."""
    def __init__(self, memory: memoryview) -> None: ...
    def _release(self) -> None: ...
    def __len__(self) -> int: ...
    def page(self, frame: int) -> int: ...
    def dirty(self, frame: int) -> bool: ...

    def pinned(self, frame: int) -> bool:
        """Up to date during evict(); elsewhere follow set_evictable()."""


class Setup(NamedTuple):
    """What a policy is built from."""
    frames: Frames
    expected_pages: int
    """Every page's number is less than this."""
    seed: int
    arguments: Mapping[str, float]
    """Each parameter's value."""

    def integer(self, name: str) -> int:
        """That parameter's value, where "all" reads as NEVER."""
    def share(self, name: str) -> int:
        """That parameter's share of the frames, rounded down."""


class Policy:
    """The base of a policy. The pool keeps the score, pins and dirty bits; a policy only ranks."""
    name: ClassVar[str]
    summary: ClassVar[str]
    """The first line of the class's docstring, unless it is set."""
    source: ClassVar[str]
    variant: ClassVar[str]
    history: ClassVar[str]
    parameters: ClassVar[Sequence[Parameter]]
    handles_pins: ClassVar[bool]
    """Says that evict() passes over pinned frames. A trace with pins needs it."""
    uses_hints: ClassVar[bool]
    reads_future: ClassVar[bool]

    frames: Frames
    """Set before __init__() is called."""

    def __init__(self, setup: Setup) -> None: ...

    def record_load(self, access: Access) -> None:
        """Required. The frame now holds the page, and is pinned."""
    def evict(self, incoming: Access) -> SupportsIndex:
        """Required. Every frame is full: return an unpinned one, and forget it."""
    def record_hit(self, access: Access) -> None:
        """A resident page is referenced."""
    def record_unpin(self, frame: int, dirty: bool, hint: Hint) -> None:
        """Every unpin, and the end of every plain reference."""
    def set_evictable(self, frame: int, evictable: bool) -> None:
        """The pin count has reached 0, or is about to leave it for a hit."""
    def record_flush(self, frame: int) -> None:
        """The page was written and stays resident, now clean."""
    def remove(self, frame: int) -> None:
        """The frame's page is deleted: forget it. A trace with deletes needs it."""
    def explain_state(self) -> str:
        """A line for `run --explain-state`, in which "{17}" stands for the page with that id."""
