"""Numbers and users' text, as people read them."""
from __future__ import annotations

import os.path
import re
import shlex
from typing import Any, Iterable, Sequence

# XML forbids most of these, and the rest would break a line or turn its direction.
UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ufffe\uffff]")


def printable(value: Any) -> Any:
    """Spells out control characters in all the text of a JSON value. Commands are left for
    shell_word(), so that they still run."""
    if isinstance(value, str):
        return UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], value)
    if isinstance(value, dict):
        return {printable(key): each if key == "command" and isinstance(each, list)
                else printable(each) for key, each in value.items()}
    return list(map(printable, value)) if isinstance(value, list) else value


def shortened(text: str, most: int) -> str:
    """Cuts the middle out, since paths differ at their end, and specs at either end."""
    return text if len(text) <= most else text[:most // 3] + "…" + text[most // 3 + 1 - most:]


def abridged(texts: Iterable[str], most: int) -> dict[str, str]:
    """Maps each text to a shortened form, and keeps different texts different."""
    short = {text: shortened(text, most) for text in texts}
    for clash in {each for each in short.values() if list(short.values()).count(each) > 1}:
        alike = [text for text in short if short[text] == clash]
        shared = os.path.commonprefix(alike)
        start = max(shared.rfind(":"), len(shared) - most // 3)
        cut = {text: f"{text[:most // 3]}…{text[start:start + most // 2]}…" for text in alike}
        short.update(cut if len(set(cut.values())) == len(alike) else dict(zip(alike, alike)))
    return short


def signed(number: str) -> str:
    """Gives the number a plus or a typographic minus, unless it reads as zero."""
    digits = number.lstrip("-")
    return ("" if not digits.strip("0.%") else "−" if number != digits else "+") + digits


def percent(ratio: float) -> str:
    return f"{100 * ratio:.2f}%"


def reduction(share: float) -> str:
    return signed(f"{share:.1%}")


def points(difference: float) -> str:
    return signed(f"{100 * difference:.2f}")


def with_remarks(name: str, remarks: Sequence[str], separator: str = "; ") -> str:
    return f"{name} ({separator.join(remarks)})" if remarks else name


def change(after: float, before: float) -> str:
    return f"{round(100 * (after / before - 1)):+}%".replace("+0%", "0%") if before else ""


def three_digits(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def mebibytes(size: float) -> str:
    return three_digits(size / 2**20) + " MiB"


def bytes_text(size: float) -> str:
    power = sum(size >= 1024 ** step for step in range(1, 5))
    return f"{three_digits(size / 1024 ** power)} {('B', 'KiB', 'MiB', 'GiB', 'TiB')[power]}"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listed(words: Sequence[str], most: int = 6) -> str:
    if len(words) > most:
        words = [*words[:most - 1], f"{len(words) - most + 1} others"]
    return " and ".join([", ".join(words[:-1]), words[-1]] if len(words) > 1 else words)


def scaled(value: float, units: Sequence[str]) -> str:
    """Each unit is 1,000 times the one before. Takes the largest that leaves at least 1."""
    power = sum(abs(value) >= 1000 ** step for step in range(1, len(units)))
    return f"{value / 1000 ** power:g}{units[power]}"


def compact(value: float) -> str:
    return scaled(value, ("", "k", "M", "G"))


def duration(nanoseconds: float) -> str:
    return scaled(float(f"{nanoseconds:.3g}"), (" ns", " µs", " ms", " s"))


def shell_word(word: str) -> str:
    if not UNPRINTABLE.search(word):
        return shlex.quote(word)
    # A browser would change or drop a control character, so use the $'...' of bash and zsh.
    return "$'" + "".join(chr(byte) if 32 <= byte < 127 and chr(byte) not in "'\\"
                          else f"\\x{byte:02x}" for byte in word.encode()) + "'"


def shell_command(words: Sequence[str]) -> str:
    return " ".join(map(shell_word, words))
