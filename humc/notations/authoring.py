"""What a grammar's author needs: a file to start from, the resolved rules, and a test."""

from collections.abc import Iterator
from typing import Any

from humc.engine.declarations import Example, Rule
from humc.engine.expressions import alternatives, quote, unparse
from humc.engine.grammar import Grammar
from humc.engine.lint import lint
from humc.engine.places import GrammarError, did_you_mean
from humc.models.diagnostic import ERROR
from humc.notations.loader import is_built_in
from humc.notations.notation import Notation, spines_of
from humc.notations.parsing import parse_in

_LINE_WIDTH = 100

_NEW_NOTATION = """\
# @notation {name}
# @summary say here, in one line, what a **{name} spine holds
# @spine **{name}
#
# Examples, which "humc grammar test {name}.peg" runs:
# @accept low
# @accept high2
# @reject middle

# Null tokens, barlines and interpretations are inherited. "token" is everything else.
token = level strength?

# A description is what error messages say was expected. The values are what "humc parse" shows.
# @describe a level (low, high)
# @values "a low level" "a high level"
level = "low" / "high"

# @describe a strength (1-3)
strength = ~r"[1-3]"

# A rule named invalid_... is tried only after a token has failed, to give a better message.
# @for level
# @error abbreviation "\\"{{text}}\\" is an abbreviation"
# @help write "low" or "high" in full
# @reject hi
invalid_abbreviation = "lo" / "hi"
"""

_NEW_PITCHES = """\
# @notation {name}
# @summary say here, in one line, how **{name} names its pitches
# @spine **{name}
# @extends {base}
#
# Examples, which "humc grammar test {name}.peg" runs:
# @accept ut4
# @accept fa+3
# @reject ut

# Rests, slurs, phrases, pauses, multiple stops and "octave" are inherited.
# For a notation that is relative to the key, call the step "degree" and give it the values 1 to 7.
pitch = step accidental? octave

# @describe a note name (ut, re, mi, fa, sol, la, si)
# @values C D E F G A B
step = "ut" / "re" / "mi" / "fa" / "sol" / "la" / "si"

# The values are semitones.
# @describe an accidental (+, -)
# @values 2 1 -2 -1
accidental = "++" / "+" / "--" / "-"
"""

_NEW_EXTENSION = """\
# @notation {name}
# @summary say here, in one line, what this adds to {base}
# @extends {base}
#
# Examples, which "humc grammar test {name}.peg" runs:
{examples}
# "humc grammar show {base}" lists the rules that this grammar inherits. To change one, define it
# again: "super" stands for the inherited rule, and "# @value" gives a new alternative its meaning.
#
#     {rule} = super / "new"  # @value what it means
"""


def new_grammar(name: str, base: Grammar | None, base_path: str | None = None) -> str:
    if base is None or base.name == "spine":
        return _NEW_NOTATION.format(name=name)
    if base.name == "pitched":
        return _NEW_PITCHES.format(name=name, base=base.name)
    accepted = (each.text for each in base.file.examples if each.verdict == "accept")
    examples = "".join(f"# @accept {quote(text)}\n" for text in list(accepted)[:2])
    tables = [rule.name for each in base.lineage for rule in each.file.rules.values() if rule.values]
    return _NEW_EXTENSION.format(
        name=name, base=base_path or base.name, examples=examples, rule=(*tables, base.start)[0]
    )


def resolved_rules(grammar: Grammar) -> str:
    """Every rule with `super` filled in, under the name of the grammar that last defined it."""
    sections, shown = [], set[str]()
    for each in grammar.lineage:
        rules = [grammar.rules[name] for name in each.file.rules if name not in shown]
        shown.update(each.file.rules)
        spines = f", for {' '.join(spines_of(each))}" if spines_of(each) and each is grammar else ""
        sections += [f"# ---- {each.name}{spines} ----", *map(_show_rule, rules)]
    return "\n\n".join(sections) + "\n"


def _show_rule(rule: Rule) -> str:
    lines = [f"# @describe {rule.description}"] if rule.description else []
    if rule.target:
        lines.append(f"# @for {rule.target.argument}")
    if rule.report:
        lines.append(f"# @{rule.report.severity} {rule.report.code} {quote(rule.report.message)}")
    text = f"{rule.name} = {unparse(rule.expression)}"
    if not rule.values and len(text) <= _LINE_WIDTH:
        return "\n".join([*lines, text])
    values = {unparse(alternative): value for alternative, value in reversed(rule.values)}
    parts = [
        inner
        for part in alternatives(rule.expression)
        for inner in ([part] if unparse(part) in values else alternatives(part))
    ]
    lines.append(f"{rule.name} =")
    for index, part in enumerate(map(unparse, parts)):
        lines.append(
            f"    {'/' if index else ' '} {part}" + (f"  # @value {values[part]}" if part in values else "")
        )
    return "\n".join(lines)


def grammar_faults(notation: Notation) -> list[GrammarError]:
    """The classic mistakes, then the examples that fail."""
    grammar = notation.grammar
    grammar.validate()
    faults = [*lint(grammar, _entry_rules(grammar)), *_unknown_placeholders(grammar)]
    if not any(fault.code == "values" for fault in faults):
        notation.validate()
        for example in grammar.file.examples:
            faults += _example_faults(notation, example)
    return faults


def _unknown_placeholders(grammar: Grammar) -> Iterator[GrammarError]:
    for rule in grammar.file.rules.values():
        for name in rule.report.placeholders if rule.report else ():
            if name != "text" and name not in grammar.rules:
                advice = did_you_mean(
                    name, ["text", *grammar.uses(rule.name)], "write {text}, or an inner rule's name"
                )
                yield GrammarError(rule.place, "undefined-rule", f"{{{name}}} names no rule", advice)


def _entry_rules(grammar: Grammar) -> set[str]:
    """humc runs many rules of its own grammars directly, so an override of any of them is in use."""
    return {name for each in grammar.lineage if is_built_in(each) for name in each.file.rules}


def _example_faults(notation: Notation, example: Example) -> Iterator[GrammarError]:
    result = parse_in(notation, example.text)
    faults, text = result.verdict.faults, quote(example.text)
    verdict = "reject" if any(each.severity == ERROR for each in faults) else "warn" if faults else "accept"
    said = "; ".join(each.message for each in result.diagnostics)
    if verdict != example.verdict:
        outcome = {
            "accept": "is accepted",
            "warn": f"gets a warning: {said}",
            "reject": f"is rejected: {said}",
        }
        advice = f'"humc parse --tree" shows how it is read; mend the rule, or write @{verdict}'
        yield GrammarError(example.place, "example", f"{text} {outcome[verdict]}", advice)
    elif faults and example.code and example.code not in (each.code for each in faults):
        message = f"{text} is reported as {faults[0].code}, not as {example.code}: {said}"
        yield GrammarError(
            example.place, "example", message, "an example above a rule should match that rule"
        )
    elif verdict == "accept" and notation.spines and notation.is_event(example.text):
        yield from _round_trip(notation, example, result.model)


def _round_trip(notation: Notation, example: Example, model: Any) -> Iterator[GrammarError]:
    if notation.meaning.has_visitor:
        return
    written = notation.meaning.write(model)
    if written is None:
        message = f"{quote(example.text)} is read as {model}, which the grammar cannot write"
    elif (again := parse_in(notation, written).model) != model:
        outcome = "is rejected" if again is None else f"means {again}"
        message = (
            f"{quote(example.text)} means {model}, but that is written {quote(written)}, which {outcome}"
        )
    else:
        return
    advice = "each part needs a value table, and the first spelling of a value is the one that is written"
    yield GrammarError(example.place, "round-trip", message, advice)
