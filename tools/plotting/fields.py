"""Checked access to JSON, so that a damaged file gets a message that names the place."""
from __future__ import annotations

from typing import Any, TypeVar

Record = TypeVar("Record")
LARGEST = 2 ** 64


class BadInput(Exception):
    """The results or the options are at fault."""


def filled(kind: type[Record], values: dict[str, Any], **others: Any) -> Record:
    """Makes a dataclass from the values that its fields name. The program wrote them, so they are
    not checked."""
    values = {**values, **others}
    return kind(**{name: values[name] for name in getattr(kind, "__dataclass_fields__")})


def is_amount(value: object) -> bool:
    return isinstance(value, (int, float)) and not isinstance(value, bool) and 0 <= value <= LARGEST


class Fields:
    """A JSON object. A field that is null counts as absent."""

    def __init__(self, values: object, place: str) -> None:
        if not isinstance(values, dict):
            raise BadInput(f"{place.rstrip('.')} must be an object")
        self.values: dict[str, Any] = values
        self.place = place

    def has(self, name: str) -> bool:
        return self.values.get(name) is not None

    def require(self, holds: bool, name: str, what: str) -> None:
        if not holds:
            raise BadInput(f"{self.place}{name} must be {what}")

    def inside(self, name: str) -> Fields:
        return Fields(self.values.get(name), f"{self.place}{name}.")

    def text(self, name: str, default: str = "") -> str:
        value = self.values[name] if self.has(name) else default
        self.require(isinstance(value, str), name, "a string")
        return str(value)

    def flag(self, name: str, default: bool) -> bool:
        value = self.values[name] if self.has(name) else default
        self.require(isinstance(value, bool), name, "true or false")
        return bool(value)

    def whole(self, name: str, least: int = 0) -> int:
        value = self.values.get(name)
        self.require(type(value) is int and value >= least, name, f"a whole number from {least}")
        return int(self.values[name])

    def number(self, name: str, most: float = LARGEST) -> float:
        value = self.values.get(name)
        self.require(is_amount(value) and self.values[name] <= most, name,
                     f"a number from 0 to {most:g}")
        return float(self.values[name])

    def array(self, name: str) -> list[Any]:
        value = self.values[name] if self.has(name) else []
        self.require(isinstance(value, list), name, "an array")
        return list(value)

    def objects(self, name: str) -> list[Fields]:
        return [Fields(each, f"{self.place}{name}[{at}].")
                for at, each in enumerate(self.array(name))]

    def numbers(self, name: str, most: float = LARGEST) -> list[float]:
        items = self.array(name)
        self.require(all(is_amount(each) and each <= most for each in items), name,
                     f"an array of numbers from 0 to {most:g}")
        return items
