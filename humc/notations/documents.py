"""Reads an input with the file grammar that fits it."""

from functools import cached_property
from typing import TYPE_CHECKING

from humc.formats.humdrum import HumdrumReader
from humc.formats.humdrum_file import HumdrumFile
from humc.formats.source import Source
from humc.notations.registry import Registry

if TYPE_CHECKING:
    from humc.formats.gabc import GabcFile

_OPENING = 20_000


class DocumentReader:
    def __init__(self, registry: Registry) -> None:
        self._registry = registry

    @cached_property
    def humdrum(self) -> HumdrumReader:
        return HumdrumReader(self._registry.file_grammar("humdrum"))

    def read(self, source: Source) -> "HumdrumFile | GabcFile":
        """The content decides, and the file's name only where the content could be either."""
        if not self.humdrum.syntax.starts_like_humdrum(source.text):
            from humc.formats.gabc import GabcFile

            grammar = self._registry.file_grammar("gabc")
            if source.path.lower().endswith(".gabc") or grammar.matcher("first_lines").match(
                source.text[:_OPENING]
            ):
                return GabcFile(source, grammar)
        file = self.humdrum.read(source)
        file.diagnostics += source.warnings
        return file
