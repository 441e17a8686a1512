"""The signifiers that a file declares for itself, with !!!RDF**kern."""

from functools import lru_cache

from humc.engine.declarations import read_grammar_file
from humc.engine.expressions import quote
from humc.engine.grammar import Grammar
from humc.formats.humdrum_file import HumdrumFile
from humc.notations.notation import Notation
from humc.notations.registry import Registry

DECLARATION = "signifier_declaration"


class SpineNotations(dict[str, Notation | None]):
    """The notation of each kind of spine in one file."""

    def __init__(self, registry: Registry, file: HumdrumFile) -> None:
        super().__init__()
        self.registry = registry
        self.declared: dict[Notation, set[str]] = {}
        self._text = file.source.text

    def __missing__(self, spine: str) -> Notation | None:
        notation = self.registry.for_spine(spine)
        if notation and DECLARATION in notation.grammar.rules:
            found = notation.grammar.matcher(DECLARATION, "declared_signifier").find_all(self._text)
            declared = {self._text[slice(*spans["declared_signifier"])] for spans in found}
            if new := [
                sign for sign in declared if not notation.grammar.matcher("known_signifier").accepts(sign)
            ]:
                notation = _with_signifiers(notation, tuple(sorted(new, reverse=True)))
            self.declared[notation] = declared
        self[spine] = notation
        return notation


@lru_cache(16)
def _with_signifiers(notation: Notation, signs: tuple[str, ...]) -> Notation:
    rule = f"user_signifier = {' / '.join(map(quote, signs))} / super"
    file = read_grammar_file(rule, notation.grammar.file.start.path)
    return Notation(Grammar(notation.name, file, notation.grammar))
