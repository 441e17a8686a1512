"""humlib's rhythm analysis, and what the default rules say about published scores."""

import json
from collections import Counter

from humc.checks.checker import Checker
from humc.formats.source import Source, decode_score


def test_every_rhythm_edit_is_found_in_its_measure(shared):
    checker = Checker()
    edits = [json.loads(line) for line in (shared / "expected/rhythm.jsonl").read_text().splitlines()]
    assert len(edits) == 200
    for edit in edits:
        lines = Source("", decode_score((shared / "corpus" / edit["file"]).read_bytes(), "").text).lines
        fields = lines[edit["line"] - 1].split("\t")
        fields[edit["field"] - 1] = edit["token"]
        lines[edit["line"] - 1] = "\t".join(fields)
        found = [
            each.line for each in checker.check(Source("", "\n".join(lines))) if each.code == "kern/rhythm"
        ]
        assert len(found) == 1 and found[0] >= edit["line"], (edit, found)
        barlines = sum(line.startswith("=") for line in lines[edit["line"] : found[0] - 1])
        assert barlines == 0, (edit, found)


def test_the_corpus_has_only_its_known_faults(shared, cli):
    found = json.loads(cli("check", "--format", "json", shared / "corpus/humdrum").out)
    assert Counter(each["code"] for each in found) == {}
    (join,) = (each for each in found if each["code"] == "humdrum/cross-spine-join")
    assert join["path"].endswith("040-1-TR-002.krn") and join["line"] == 826
