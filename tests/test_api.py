import pytest

import humc
from tests.support import CORPUS


def test_read_gives_models_and_places():
    read = humc.read(CORPUS / "valid/evening.krn")
    assert (read.references, read.diagnostics) == ((("OTL", "Evening"),), ())
    token = next(token for token in read.tokens if token.text == "-ning")
    assert token == humc.Token("-ning", humc.Syllable("ning", "syllable"), "**text", 2, 9, 2, 1)


def test_read_takes_gabc_and_keeps_its_lines():
    tokens = humc.read(CORPUS / "valid/alleluia.gabc").tokens
    assert [(str(token.model), token.line) for token in tokens if token.text == "pe"] == [("a pes", 5)]


def test_nothing_is_printed(capfd):
    for path in (CORPUS / "invalid").iterdir():
        assert humc.check(path) == list(humc.read(path).diagnostics) != []
        humc.translate(path, to="solfa")
    assert capfd.readouterr() == ("", "")


def test_failures_are_humc_errors(write):
    with pytest.raises(humc.HumcError, match="cannot read"):
        humc.check("no/such.krn")
    with pytest.raises(humc.HumcError, match=r"a\.peg:1:9: error grammar/undefined-rule"):
        humc.check(text="", grammars=[write("a.peg", "token = b")])
    with pytest.raises(humc.InputError) as caught:
        humc.parse("solfg", "fah4")
    assert caught.value.diagnostic.column == 3


def test_every_public_name_exists():
    assert [name for name in humc.__all__ if not callable(getattr(humc, name))] == []
