"""The fuzzer's targets, on seeded edits of the example corpus."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import humc
from tests.fuzz.targets import SEEDS
from tests.support import score

PIECES = [
    *'\t\n \r*!=.|()[]{}%"~/@#-:;019é',
    "*^",
    "*v",
    "*x",
    "*+",
    "*-",
    "**solfa",
    "**nabc",
    "super",
    "r",
    "",
]


def test_an_interpretation_that_starts_like_a_period():
    read = humc.read(text=score("**text | **kern", "* to do. | * to do."))
    assert [token.model for token in read.tokens[2:]] == [
        humc.Interpretation("an interpretation", "* to do.")
    ] * 2


@pytest.mark.parametrize("target", SEEDS, ids=lambda target: target.__name__)
def test_edited_files_raise_nothing_unexpected(target):
    edits = st.lists(st.tuples(st.integers(0, 999), st.integers(0, 4), st.sampled_from(PIECES)), max_size=4)

    @settings(max_examples=120)
    @given(st.sampled_from([path.read_text() for path in SEEDS[target]]), edits)
    def attempt(text, edits):
        for position, cut, piece in edits:
            position %= len(text)
            text = text[:position] + piece + text[position + cut :]
        target(text.encode())

    attempt()
