"""A file gives the same result however it was saved."""

import codecs
import unicodedata

import pytest

from tests.support import chant, score

SAMPLES = {
    "a.krn": score(
        "!!!OTL: Été", "**kern | **text | **solfg", "*G: | * | *G:", "4g | Ré- | ré4", "4#f | -cit | mi4"
    ),
    "a.gabc": chant("(c4) Ký(f|vi)ri(gh|peq)e.(g) (::)", "name: Kýrie", "nabc-lines: 1"),
}
FORMS = {
    "bom": lambda text: codecs.BOM_UTF8 + text.encode(),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-le"),
    "latin-1": lambda text: text.encode("latin-1"),
    "decomposed": lambda text: unicodedata.normalize("NFD", text).encode(),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "no final newline": lambda text: text.rstrip("\n").encode(),
}
COMMANDS = [("check",), ("translate", "--to", "solfa"), ("lyrics",)]


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.parametrize("form", FORMS)
def test_every_command_gives_the_clean_result(cli, write, name, form):
    write(name, SAMPLES[name])
    expected = [cli(*command, name) for command in COMMANDS]
    assert all(run.out for run in expected)
    write(name, FORMS[form](SAMPLES[name]))
    assert [cli(*command, name) for command in COMMANDS] == expected


@pytest.mark.parametrize("text", SAMPLES.values(), ids=list(SAMPLES))
def test_a_named_file_may_have_any_suffix(cli, write, text):
    assert cli("lyrics", write("score.dat", text)).out == cli("lyrics", stdin=text).out != ""


@pytest.mark.parametrize(
    ("encoding", "word", "options"), [("cp1252", "cœur", ()), ("cp1250", "Łódź", ("--encoding", "cp1250"))]
)
def test_code_pages(cli, encoding, word, options):
    assert cli("lyrics", *options, stdin=score("**text", word).encode(encoding)).out == f"{word}\n"


@pytest.mark.parametrize("word", ["Слава".encode("cp1251"), "été".encode() + b"\xe9"])
def test_an_unlikely_guess_gets_a_warning(cli, word):
    for command in COMMANDS:
        run = cli(*command, stdin=b"**text\n" + word + b"\n*-\n")
        assert "warning[file/encoding-guess]" in run.out + run.err


def test_a_wrong_encoding_is_named(cli):
    assert cli("check", "--encoding", "klingon").err.startswith('error: unknown encoding "klingon"')
    run = cli("check", "--encoding", "utf-8", stdin=b"!!\n!! caf\xe9\n")
    assert run.status == 2 and "not valid utf-8: byte 10" in run.out


@pytest.mark.parametrize(
    ("old", "new", "code"),
    [
        ("4g", "\n4g", "E02"),
        ("4g", "\t4g", "E03"),
        ("mi4", "mi4\t", "E04"),
        ("4g", "4g\t", "E05"),
        ("mi4", " mi4", "E23"),
        ("4g", "4g ", "E24"),
    ],
)
def test_stray_layout_is_an_error_for_check_and_a_warning_elsewhere(cli, old, new, code):
    clean = SAMPLES["a.krn"].replace("4#f", "4f#")
    untidy = clean.replace(old, new)
    assert cli("check", stdin=untidy).out.startswith(f"error[{code}]")
    for command in COMMANDS[1:]:
        run = cli(*command, stdin=untidy)
        assert (run.status, run.out) == (0, cli(*command, stdin=clean).out)
        assert run.err.startswith(f"warning[{code}]")
