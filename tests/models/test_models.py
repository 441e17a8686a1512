from fractions import Fraction

import pytest

import humc


@pytest.mark.parametrize(
    ("model", "arguments"),
    [
        (humc.Pitch, ["H"]),
        (humc.Degree, [8]),
        (humc.Key, ["C", 0, False, "blues"]),
        (humc.Note, [None, Fraction(0)]),
        (humc.Meter, [0, Fraction(1, 4)]),
        (humc.Barline, [None, "a"]),
        (humc.MultipleStop, [()]),
        (humc.Syllable, ["a", "glue"]),
        (humc.Neume, [()]),
        (humc.Glyph, ["pes", "pe", (), 10]),
        (humc.Puncta, ["subpuncta", 0]),
        (humc.Quantity, ["pitch class", 12]),
    ],
)
def test_a_model_cannot_hold_an_invalid_value(model, arguments):
    with pytest.raises(ValueError):
        model(*arguments)


@pytest.mark.parametrize(
    ("signature", "tonic"),
    {"": "C", "f#c#": "D", "b-e-a-d-g-c-f-": "C-", "f#c#g#d#a#e#": "F#", "bnen": "C"}.items(),
)
def test_the_major_key_of_a_signature(signature, tonic):
    assert humc.parse("kern", f"*k[{signature}]").major_key == humc.parse("kern", f"*{tonic}:")
