"""Gives a caller who asks for them an object for each token of a score."""

from collections.abc import Iterator
from functools import cache

from humc.checks.checker import Checker
from humc.formats.humdrum_file import HumdrumFile, Measures
from humc.formats.source import Source
from humc.models.results import Score, Token
from humc.notations.notation import Notation
from humc.notations.registry import Registry
from humc.notations.signifiers import SpineNotations
from humc.notations.text import text_readers
from humc.translation.chant import ChantReader


def read_score(checker: Checker, source: Source) -> Score:
    document = checker.reader.read(source)
    found = tuple(checker.check_document(document))
    if isinstance(document, HumdrumFile):
        file, lines = document, list(range(1, len(source.lines) + 1))
    else:
        chant = ChantReader(checker.registry, checker.reader).read(document)
        if chant.file is None:
            return Score(source.path, (), (), found)
        file, lines = chant.file, chant.lines
    return Score(source.path, tuple(file.references()), tuple(_tokens(checker.registry, file, lines)), found)


def _tokens(registry: Registry, file: HumdrumFile, lines: list[int]) -> Iterator[Token]:
    notations = SpineNotations(registry, file)
    texts = text_readers(file, notations)
    measures = Measures(file, lambda: registry.base.grammar)
    model_of = cache(_model)
    for block in file.blocks:
        readers = [notations[spine.name] for spine in block.spines]
        readers = [
            texts[spine.track] if reader and reader.model == "text" else reader
            for spine, reader in zip(block.spines, readers, strict=True)
        ]
        for line, _, fields in block.in_order():
            measure = measures.at(line)
            for field, (spine, reader, text) in enumerate(zip(block.spines, readers, fields, strict=True), 1):
                yield Token(
                    text, model_of(reader, text), spine.name, spine.track, lines[line - 1], field, measure
                )


def _model(notation: Notation | None, token: str) -> object | None:
    reading = notation and notation.reading(token)
    return notation.read(reading) if notation and reading else None
