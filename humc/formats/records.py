"""Asks the Humdrum grammar about single records and fields."""

from functools import lru_cache
from operator import itemgetter

from humc.engine.faults import Fault, search_faults
from humc.engine.grammar import Grammar
from humc.models.score import Records

GLOBAL, LOCAL, INTERPRETATION, DATA = "global comment", "local comment", "interpretation", "data"

_TOKEN_RULES = {LOCAL: "comment_token", INTERPRETATION: "interpretation_token", DATA: "data_token"}
_MARKS = (("global_mark", GLOBAL), ("comment_mark", LOCAL), ("interpretation_mark", INTERPRETATION))
_CACHED_TOKENS = 4096


class RecordSyntax:
    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self.paths = grammar.table("spine_path")
        longest_mark = max(len(text) for rule, _ in _MARKS for text in ["", *grammar.spellings(rule)])
        self._start_of = itemgetter(slice(longest_mark))
        self._kind_by_start = lru_cache(_CACHED_TOKENS)(self._kind)
        self.is_null = lru_cache(_CACHED_TOKENS)(grammar.matcher("null_interpretation").accepts)
        self.exclusive_name = lru_cache(_CACHED_TOKENS)(self._exclusive_name)
        self.token_faults = lru_cache(_CACHED_TOKENS)(self._token_faults)

    def kind(self, record: str) -> str:
        return self._kind_by_start(self._start_of(record))

    def sort(self, records: Records) -> tuple[Records, Records, Records]:
        """The data records, the interpretations and the local comments."""
        kinds = list(map(self._kind_by_start, map(self._start_of, records.texts)))
        if kinds.count(DATA) == len(kinds):
            return records, Records(), Records()
        data, tandems, comments = (
            records.where(list(map(each.__eq__, kinds))) for each in (DATA, INTERPRETATION, LOCAL)
        )
        return data, tandems, comments

    def _kind(self, start: str) -> str:
        return next((kind for rule, kind in _MARKS if self.grammar.matcher(rule).match(start)), DATA)

    def starts_like_humdrum(self, text: str) -> bool:
        return any(self.grammar.matcher(rule).match(text) for rule, _ in _MARKS)

    def opens_a_file(self, text: str) -> bool:
        return self.grammar.matcher("opening").match(text) is not None

    def record_faults(self, record: str, kind: str) -> list[Fault]:
        faults = search_faults(self.grammar, "run", record)
        return faults if kind == GLOBAL else faults + search_faults(self.grammar, "layout_record", record)

    def _token_faults(self, kind: str, token: str) -> list[Fault]:
        rule = _TOKEN_RULES[kind]
        return [] if self.grammar.matcher(rule).accepts(token) else search_faults(self.grammar, rule, token)

    def _exclusive_name(self, token: str) -> str | None:
        return token if self.grammar.matcher("exclusive_mark").match(token) else None


def cut_fields(record: str) -> list[str]:
    """Like the Toolkit, this sees no field between two tabs."""
    return list(filter(None, record.split("\t")))


def field_offsets(record: str) -> list[int]:
    """Where each field that holds more than spaces starts."""
    offsets, offset = [], 0
    for field in record.split("\t"):
        if field.strip(" "):
            offsets.append(offset)
        offset += len(field) + 1
    return offsets


def tidy(record: str, syntax: RecordSyntax) -> tuple[str, str]:
    """The record's kind, and the record without stray tabs and spaces."""
    bare = record.lstrip("\t ")
    kind = syntax.kind(bare)
    if kind == GLOBAL:
        return kind, bare
    fields = bare.split("\t")
    if kind == DATA:
        fields = [" ".join(filter(None, field.split(" "))) for field in fields]
    else:
        fields = [field.lstrip(" ") if kind == LOCAL else field.strip(" ") for field in fields]
    return kind, "\t".join(filter(None, fields))
