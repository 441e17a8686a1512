"""A gabc file, syllable by syllable."""

from typing import NamedTuple

from humc.models.pitch import Pitch


class ChantEvent(NamedTuple):
    """A note, a bar, or neither: neumes that have no note under them."""

    line: int
    pitch: Pitch | None = None
    bar: str | None = None
    neumes: tuple[str, ...] = ()  # by nabc line


class ChantSyllable(NamedTuple):
    line: int
    text: str
    starts_word: bool
    events: tuple[ChantEvent, ...]


class Chant(NamedTuple):
    headers: tuple[tuple[str, str], ...]
    nabc_lines: int
    syllables: tuple[ChantSyllable, ...]
