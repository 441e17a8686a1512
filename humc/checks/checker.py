"""Runs the rules over one input."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from humc.checks.rhythm import RhythmCheck
from humc.checks.selection import OPTIONAL_CODES, Selection
from humc.checks.spines import cross_spine_joins, miscased_names, mixed_barlines
from humc.checks.tokens import TokenCheck
from humc.formats.humdrum_file import HumdrumFile, Measures
from humc.formats.source import Source
from humc.models.diagnostic import Diagnostic, in_reading_order
from humc.notations.documents import DocumentReader
from humc.notations.registry import Registry
from humc.notations.signifiers import SpineNotations

if TYPE_CHECKING:
    from humc.checks.chant import ChantCheck
    from humc.formats.gabc import GabcFile


class Checker:
    def __init__(
        self,
        grammars: Sequence[str] = (),
        select: Sequence[str] = (),
        ignore: Sequence[str] = (),
        strict: bool = False,
        structure_only: bool = False,
    ) -> None:
        self.registry = Registry(grammars, strict)
        if select or ignore:
            from humc.checks.catalogue import find_rules, needs_strict_grammar

            for code in [*select, *ignore]:
                find_rules(self.registry, code, find_examples=False)
            if needs_strict_grammar(self.registry, select):
                self.registry = Registry(grammars, strict=True)
        self.reader = DocumentReader(self.registry)
        self._selection = Selection(select, ignore, strict)
        self._structure_only = structure_only

    def check(self, source: Source) -> list[Diagnostic]:
        return self.check_document(self.reader.read(source))

    def check_document(self, file: "HumdrumFile | GabcFile") -> list[Diagnostic]:
        if isinstance(file, HumdrumFile):
            return self._check_humdrum(file)
        found = file.diagnostics if self._structure_only else self._chant.check(file)
        return in_reading_order(self.selected(found))

    def selected(self, found: list[Diagnostic]) -> list[Diagnostic]:
        return [each for each in found if self._selection.wants(each.code, each.code not in OPTIONAL_CODES)]

    def _check_humdrum(self, file: HumdrumFile) -> list[Diagnostic]:
        measures = Measures(file, lambda: self.registry.base.grammar)
        found = self.selected(file.diagnostics)
        if not self._structure_only:
            notations = SpineNotations(self.registry, file)
            explained = {(each.line, each.spine) for each in found if each.code == "E26"}
            faults = self.selected(_default_rules(file, notations, measures))
            found += [each for each in faults if (each.line, each.spine) not in explained]
            if self._selection.adds_rules:
                optional = _optional_rules(file, notations)
                found += [each for each in optional if self._selection.wants(each.code, by_default=False)]
        return in_reading_order(measures.add_to(found))

    @cached_property
    def _chant(self) -> "ChantCheck":
        from humc.checks.chant import ChantCheck

        return ChantCheck(self.registry)


def _default_rules(file: HumdrumFile, notations: SpineNotations, measures: Measures) -> list[Diagnostic]:
    tokens, rhythm = TokenCheck(file, notations), RhythmCheck(file, notations, measures)
    for block in file.blocks:
        fields = block.data.fields()
        columns = [notations[spine.name] for spine in block.spines]
        if columns:
            tokens.see(block, fields, columns)
        rhythm.see(block, fields, columns)
    return [
        *miscased_names(file, notations),
        *cross_spine_joins(file),
        *mixed_barlines(file, notations),
        *tokens.finish(),
        *rhythm.found,
    ]


def _optional_rules(file: HumdrumFile, notations: SpineNotations) -> list[Diagnostic]:
    from humc.checks.measures import measure_lengths, measure_numbers
    from humc.checks.pairs import unpaired

    return [*measure_lengths(file, notations), *measure_numbers(file, notations), *unpaired(file, notations)]
