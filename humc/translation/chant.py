"""Lays a chant out as Humdrum: its melody in **kern, then its text, then its lines of neumes."""

from typing import NamedTuple, cast

from humc.checks.chant import ChantCheck
from humc.checks.selection import OPTIONAL_CODES
from humc.formats.gabc import GabcFile
from humc.formats.humdrum_file import HumdrumFile
from humc.formats.source import Source
from humc.models.chant import Chant, ChantEvent, ChantSyllable
from humc.models.diagnostic import Diagnostic, as_warning, has_errors
from humc.models.pitch import Key
from humc.models.syllable import Syllable
from humc.notations.chant import read_chant
from humc.notations.documents import DocumentReader
from humc.notations.fields import write_key
from humc.notations.pitched import PitchedMeaning
from humc.notations.registry import Registry
from humc.notations.text import TextMeaning

_BARLINES = {"finalis": "==", "maior": "=", "minor": "='", "minima": "=`", "virgula": "=`"}
# Verovio would print each melisma sign as a syllable. It runs a file's filters before it draws.
_HIDE_MELISMAS = "!!!filter: shed -x text -e 's/^[\\x7c]$/./'"

_NULL, _MELISMA = ".", "|"


class ChantAsHumdrum(NamedTuple):
    file: HumdrumFile | None  # None if the melody cannot be read
    lines: list[int]  # for each record, the gabc line that it comes from
    diagnostics: list[Diagnostic]


class ChantReader:
    def __init__(self, registry: Registry, reader: DocumentReader) -> None:
        self._registry = registry
        self._reader = reader
        self._check = ChantCheck(registry)

    def read(self, file: GabcFile, key: Key | None = None, is_engraved: bool = False) -> ChantAsHumdrum:
        found = [
            as_warning(each) if each.code.startswith(f"{self._check.nabc.family}/") else each
            for each in self._check.check(file)
            if each.code not in OPTIONAL_CODES
        ]
        if has_errors(found):
            return ChantAsHumdrum(None, [], found)
        records = _Writer(self._registry, read_chant(file), file.grammar.table("reference_header")).write(
            key, is_engraved
        )
        source = Source(file.source.path, "".join(f"{record}\n" for _, record in records))
        return ChantAsHumdrum(self._reader.humdrum.read(source), [line for line, _ in records], found)


class _Writer:
    def __init__(self, registry: Registry, chant: Chant, reference_keys: dict[str, str]) -> None:
        self._grammar = registry.base.grammar
        self._kern = cast(PitchedMeaning, registry.notation_of(registry.loader.built_in("kern")).meaning)
        self._text_readers = [
            registry.notation_of(registry.loader.built_in(name)) for name in ("text-modern", "text")
        ]
        self._chant = chant
        self._records = [
            (header.line, f"!!!{reference_keys.get(header.name, header.name)}: {header.value}".rstrip())
            for header in chant.headers
        ]
        self._has_flat = next(
            (e.flat_clef for each in chant.syllables for e in each.events if e.pitch), False
        )

    def write(self, key: Key | None, is_engraved: bool) -> list[tuple[int, str]]:
        self._records += [(1, _HIDE_MELISMAS)] * is_engraved
        self._records.append((1, "\t".join(["**kern", "**text", *["**nabc"] * self._chant.nabc_lines])))
        for tandem in ("*clefG2", self._signature(), write_key(self._grammar, key or Key("C"))):
            self._add(1, [tandem], "*")
        for syllable, text in zip(self._chant.syllables, self._texts(), strict=True):
            self._write_syllable(syllable, text)
        self._add(self._records[-1][0], [], "*-")
        return self._records

    def _texts(self) -> list[str]:
        """Each syllable's token. A sign that is not sung, such as "*", is a word of its own."""
        syllables = self._chant.syllables
        before: dict[int, str] = {}
        after: dict[int, str] = {}
        previous = None
        for index, syllable in enumerate(syllables):
            previous = None if syllable.starts_word else previous
            if any(map(str.isalpha, syllable.text)):
                if previous is not None:
                    after[previous] = before[index] = "syllable"
                previous = None if syllable.ends_word else index
        write = cast(TextMeaning, self._text_readers[0].meaning).write_word
        return [
            each.text and write(Syllable(each.text, before.get(index), after.get(index)), self._text_readers)
            for index, each in enumerate(syllables)
        ]

    def _write_syllable(self, syllable: ChantSyllable, text: str) -> None:
        if text and not any(event.pitch for event in syllable.events):
            self._add(syllable.line, [_NULL, text], _NULL)
            text = ""
        for event in syllable.events:
            neumes = [snippet or _NULL for snippet in event.neumes]
            if event.bar:
                self._add(event.line, [], _BARLINES.get(event.bar, "="))
            elif event.pitch is None:
                self._add(event.line, [_NULL, _NULL, *neumes], _NULL)
            else:
                self._change_signature(event)
                self._add(
                    event.line,
                    [self._kern.write_pitch(event.pitch) or _NULL, text or _MELISMA, *neumes],
                    _NULL,
                )
                text = ""

    def _change_signature(self, event: ChantEvent) -> None:
        if event.flat_clef != self._has_flat:
            self._has_flat = event.flat_clef
            self._add(event.line, [self._signature()], "*")

    def _signature(self) -> str:
        return "*k[b-]" if self._has_flat else "*k[]"

    def _add(self, line: int, fields: list[str], filler: str) -> None:
        self._records.append(
            (line, "\t".join(fields + [filler] * (2 + self._chant.nabc_lines - len(fields))))
        )
