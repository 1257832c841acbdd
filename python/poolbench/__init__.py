"""What a replacement policy in Python is made of. __init__.pyi describes each name."""
from __future__ import annotations

import enum
import math
from typing import ClassVar, Mapping, NamedTuple, Protocol, Sequence, SupportsIndex

ALL = math.inf
NEVER = 2**64 - 1


class Hint(enum.Enum):
    LOVE = 0
    HATE = 1

    def __bool__(self) -> bool:
        raise TypeError("a hint is neither true nor false; compare it with Hint.HATE")


class Unit(enum.Enum):
    NONE = 0
    COUNT = 1
    RATE = 2


class Parameter(NamedTuple):
    name: str
    default: float
    minimum: float
    maximum: float
    is_integer: bool
    help: str
    unit: Unit


def integer(name: str, default: float, minimum: float, maximum: float, help: str = "",
            unit: Unit = Unit.NONE) -> Parameter:
    return Parameter(name, default, minimum, maximum, True, help, unit)


def real(name: str, default: float, minimum: float, maximum: float, help: str = "",
         unit: Unit = Unit.NONE) -> Parameter:
    return Parameter(name, default, minimum, maximum, False, help, unit)


class Access(Protocol):
    """The program makes these, in src/pool/python/replacer.cpp."""
    frame: int
    page: int
    time: int
    next_use: int
    is_write: bool
    hint: Hint


class Frames:
    def __init__(self, memory: memoryview) -> None:
        """`memory` holds a poolbench_frame of plugin.h for each frame."""
        words = memory.cast("I")
        self._pages, self._states = words[0::2], words[1::2]

    def __len__(self) -> int:
        return len(self._pages)

    def page(self, frame: int) -> int:
        return self._pages[frame]

    def dirty(self, frame: int) -> bool:
        return self._states[frame] & 1 == 1

    def pinned(self, frame: int) -> bool:
        return self._states[frame] > 1

    def _release(self) -> None:
        self._pages.release()
        self._states.release()


class Setup(NamedTuple):
    frames: Frames
    expected_pages: int
    seed: int
    arguments: Mapping[str, float]

    def integer(self, name: str) -> int:
        return int(min(self.arguments[name], NEVER))

    def share(self, name: str) -> int:
        # As share_of() does in C++: in binary, 0.29 x 100 falls just short of 29.
        return int(self.arguments[name] * len(self.frames) * (1 + 1e-15))


class Policy:
    name: ClassVar[str] = ""
    summary: ClassVar[str] = ""
    source: ClassVar[str] = ""
    variant: ClassVar[str] = ""
    history: ClassVar[str] = ""
    parameters: ClassVar[Sequence[Parameter]] = ()
    handles_pins: ClassVar[bool] = False
    uses_hints: ClassVar[bool] = False
    reads_future: ClassVar[bool] = False

    def __init__(self, setup: Setup) -> None:
        self.frames = setup.frames

    def record_load(self, access: Access) -> None:
        raise NotImplementedError

    def evict(self, incoming: Access) -> SupportsIndex:
        raise NotImplementedError

    def record_hit(self, access: Access) -> None:
        pass

    def record_unpin(self, frame: int, dirty: bool, hint: Hint) -> None:
        pass

    def set_evictable(self, frame: int, evictable: bool) -> None:
        pass

    def record_flush(self, frame: int) -> None:
        pass

    def remove(self, frame: int) -> None:
        pass

    def explain_state(self) -> str:
        return ""
