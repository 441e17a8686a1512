"""The fuzzer's targets, on seeded edits of the example corpus."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.fuzz.targets import SEEDS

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
