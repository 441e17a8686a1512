import os
import shutil
import subprocess

import pytest
from hypothesis import given
from hypothesis import strategies as st

from humc.checks.checker import Checker
from humc.checks.fixing import fix
from humc.formats.encoding import decode

BROKEN = "!!!OTL: Cafe\u0301 \n**kern\t**text\n\n2F.\tsé \n4#g \t\tla\t\n 4c  4e\t|\n"
MENDED = "!!!OTL: Cafe\u0301 \n**kern\t**text\n2.F\tsé\n4g#\tla\n4c 4e\t|\n*-\t*-\n"
CHECKER = Checker()


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_fix_keeps_every_other_byte_and_is_idempotent(cli, write, encoding, ending):
    broken, mended = (text.replace("\n", ending).encode(encoding, "ignore") for text in (BROKEN, MENDED))
    path = write("a.krn", broken)
    for _ in range(2):
        assert cli("check", "--fix", path)[:2] == (0, "")
        assert path.read_bytes() == mended


def test_mixed_encodings_and_line_ends_stay(cli, write):
    path = write("a.krn", b"!! \xc3\xa9\r\n**text\n\xe9 \r\n\xc3\xa9 \n*-")
    cli("check", "--fix", path)
    assert path.read_bytes() == b"!! \xc3\xa9\r\n**text\n\xe9\r\n\xc3\xa9\n*-"


def test_permissions_and_links_stay(cli, write, tmp_path):
    path = write("real/a.krn", BROKEN)
    path.chmod(0o640)
    (tmp_path / "link.krn").symlink_to(path)
    cli("check", "--fix", "link.krn")
    assert (tmp_path / "link.krn").is_symlink()
    assert (path.read_text(), path.stat().st_mode & 0o777) == (MENDED, 0o640)
    assert os.listdir(path.parent) == ["a.krn"]


def test_a_failed_write_leaves_the_file_whole(cli, write, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    path = write("a.krn", BROKEN)
    monkeypatch.setattr(os, "fsync", full_disk)
    run = cli("check", "--fix", path)
    assert run.status == 2 and "no space left" in run.out
    assert (path.read_text(), os.listdir(path.parent)) == (BROKEN, ["a.krn"])


@pytest.mark.parametrize("record", ["4c\t\t4e", "16ffd\t16c\t16e", "4c 4e 4g"])
def test_what_has_several_answers_is_left(cli, write, record):
    text = f"**kern\t**kern\t**kern\n{record}\n*-\t*-\t*-\n"
    path = write("a.krn", text)
    assert cli("check", "--fix", path).status == 1
    assert path.read_text() == text


def test_a_mistyped_terminator_is_not_covered_up(cli):
    run = cli("check", "--fix", stdin="**kern\n4c\n*\u2013\n")
    assert run.out == "**kern\n4c\n*\u2013\n" and "did you mean *-?" in run.err


def test_an_ignored_rule_is_not_mended(cli):
    assert cli("check", "--fix", "--ignore", "kern/", stdin="**kern\n2F.\n\n*-\n").out == "**kern\n2F.\n*-\n"


@pytest.mark.skipif(not shutil.which("patch"), reason="needs patch")
@pytest.mark.parametrize("tail", ["", "4c\t.\n" * 9 + "4d \t."])
def test_diff_writes_nothing_and_applies(cli, write, tail):
    path = write("a.krn", BROKEN + tail)
    run = cli("check", "--diff", "a.krn")
    assert (run.status, path.read_text()) == (1, BROKEN + tail)
    subprocess.run(["patch", "--fuzz=0", "a.krn"], input=run.out.encode(), check=True)
    assert path.read_text() == cli("check", "--fix", stdin=BROKEN + tail).out


@given(
    st.lists(
        st.sampled_from(["4c", "2F.", "4#g", ".", "*", "!", " ", "\t", "\t", "\n", "\n", "\r\n", "*-", "*^"]),
        max_size=14,
    )
)
def test_fixing_twice_changes_nothing_more_and_loses_no_sign(pieces):
    text = "**kern\t**kern\n" + "".join(pieces)
    once = fix(CHECKER, decode(text.encode()), "").text
    assert fix(CHECKER, decode(once.encode()), "").text == once
    kept = [sorted("".join(each.split()).replace("*", "").replace("-", "")) for each in (text, once)]
    assert kept[0] == kept[1]
