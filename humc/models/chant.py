"""A gabc file, syllable by syllable."""

from typing import NamedTuple

from humc.models.pitch import Pitch


class ChantEvent(NamedTuple):
    """A note, a bar, or neither: neumes that have no note under them."""

    line: int
    pitch: Pitch | None = None
    bar: str | None = None
    neumes: tuple[str, ...] = ()  # by nabc line
    flat_clef: bool = False


class ChantSyllable(NamedTuple):
    line: int
    text: str
    starts_word: bool
    ends_word: bool
    events: tuple[ChantEvent, ...]


class ChantHeader(NamedTuple):
    line: int
    name: str
    value: str


class Chant(NamedTuple):
    headers: tuple[ChantHeader, ...]
    nabc_lines: int
    syllables: tuple[ChantSyllable, ...]
