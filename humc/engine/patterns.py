"""A grammar's own regular expressions: `re` runs them where it can, Parsimonious's `regex` otherwise."""

import re
import warnings
from functools import cache
from typing import cast

from humc.engine.expressions import Pattern
from humc.engine.places import GrammarError

# Group references would point elsewhere once embedded; `re` misreads POSIX classes and fuzzy matches,
# and leaves vowel signs and other marks out of a word.
_NOT_EMBEDDABLE = re.compile(r"\\[1-9pPgXGKLmMwWbB]|\(\?(?![:=!>]|<[=!])|\[:\^?[a-z]+:\]|\{\d*<?=?[eids][<}]")


def can_embed(pattern: Pattern) -> bool:
    return not _NOT_EMBEDDABLE.search(pattern.source)


def with_flags(source: str, flags: str) -> str:
    # The newline ends a trailing comment in a verbose pattern.
    return f"(?{flags}:{source}{chr(10) if 'x' in flags else ''})" if flags else source


def compile_quietly(source: str) -> re.Pattern[str]:
    with warnings.catch_warnings(action="ignore"):  # "possible nested set" is not the user's concern
        return re.compile(source)


def compile_pattern(pattern: Pattern) -> re.Pattern[str]:
    try:
        return _compile(with_flags(pattern.source, pattern.flags), can_embed(pattern))
    except Exception as error:  # the two libraries share no base class
        message = f"this regular expression is broken: {getattr(error, 'msg', error)}"
        advice = 'for plain text, leave out the "~"'
        raise GrammarError(pattern.place, "syntax", message, advice) from None


@cache
def _compile(source: str, standard: bool) -> re.Pattern[str]:
    if standard:
        try:
            return compile_quietly(source)
        except re.error:
            pass
    from parsimonious.expressions import Regex

    return cast(re.Pattern[str], Regex(source).re)
