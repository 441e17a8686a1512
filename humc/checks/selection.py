"""Which rules are reported: --strict, --select and --ignore."""

from collections.abc import Sequence

# Found while reading, but reported only on request. The other optional rules do not run unless asked.
OPTIONAL_CODES = ("gabc/second-header",)


class Selection:
    """Codes match by prefix, in any letter case. The longest match decides; at a tie, --ignore does."""

    def __init__(self, select: Sequence[str] = (), ignore: Sequence[str] = (), strict: bool = False) -> None:
        self._choices = [(code.lower(), True) for code in select] + [(code.lower(), False) for code in ignore]
        self._strict = strict
        self.adds_rules = strict or bool(select)

    def wants(self, code: str, by_default: bool = True) -> bool:
        # "kern/tie" names one rule: it is no prefix of "kern/tie-pitch".
        matches = [
            (len(prefix), not wanted)
            for prefix, wanted in self._choices
            if code.lower() == prefix or (code.lower().startswith(prefix) and not prefix.endswith("/tie"))
        ]
        return not max(matches)[1] if matches else by_default or self._strict
