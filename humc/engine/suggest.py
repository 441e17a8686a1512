"""Guesses what was meant, by trying small edits near a failure against the grammar."""

import unicodedata
from collections.abc import Callable, Iterable, Iterator

_MAX_TEXT = 200
_MAX_GUESSES = 3
_REACH = 4


def nearest_accepted(
    text: str, position: int, literals: list[str], accepts: Callable[[str], bool], keep_all: bool = False
) -> list[str]:
    """The accepted texts of the likeliest kind of edit; none if that leaves a wide choice.

    With `keep_all`, no character is dropped, added or replaced by an unrelated one.
    """
    if len(text) > _MAX_TEXT:
        return []
    for edits in _edits_by_likelihood(text, position, literals, keep_all):
        guesses = [guess for guess in dict.fromkeys(edits) if guess and guess != text and accepts(guess)]
        if guesses:
            return guesses if len(guesses) <= _MAX_GUESSES else []
    return []


def _edits_by_likelihood(
    text: str, position: int, literals: list[str], keep_all: bool
) -> Iterator[Iterable[str]]:
    starts = range(max(0, position - _REACH), min(position + 1, len(text)))
    here = range(position, min(position + 2, len(text)))
    overlaps = [(i, word, text[i : i + len(word)]) for i in starts for word in literals]

    yield ["".join(map(keyboard_form, text))]
    yield (text[:i] + word + text[i + len(word) :] for i, word, was in overlaps if _same_but_case(word, was))
    yield (
        text[:i] + text[i + 1] + text[i] + text[i + 2 :]
        for i in here
        if text[i : i + 2].isalpha() and i + 1 < len(text)
    )
    if keep_all:
        return
    yield [text.replace(" ", "")]
    yield (text[:i] + text[i].lower() + text[i + 1 :] for i in starts[-2:])
    yield (moved for i in starts[-2:] if not text[i].isalnum() for moved in _moved(text, i))
    # At the start, a sign would turn the text into something else, and only silence the error.
    insertions = {word[:1]: text[:position] + word[:1] + text[position:] for word in literals if position}
    yield (inserted for sign, inserted in insertions.items() if sign.strip() and not sign.isalnum())
    yield (text[:i] + text[i + 1 :] for i in here[:1])
    yield (text[:i] + word + text[i + len(word) :] for i, word, was in overlaps if _one_apart(word, was))
    yield (text[:i] + text[i + 1 :] for i in [*starts[-2:], *here])
    yield insertions.values()


def _moved(text: str, index: int) -> Iterator[str]:
    rest = text[:index] + text[index + 1 :]
    return (rest[:i] + text[index] + rest[i:] for i in range(len(text)))


def keyboard_form(character: str) -> str:
    """The keyboard character that a word processor replaced."""
    kind = unicodedata.category(character)
    if kind == "Pd" or character == "\N{MINUS SIGN}":
        return "-"
    return "" if kind == "Cf" else " " if kind == "Zs" else character


def _same_but_case(word: str, other: str) -> bool:
    return len(word) > 1 and word.lower() == other.lower()


def _one_apart(word: str, other: str) -> bool:
    return len(word) == len(other) > 1 and sum(map(str.__ne__, word, other)) == 1
