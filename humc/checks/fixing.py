"""Mends the faults that have one right answer, and leaves every other byte as it is."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from humc.checks.checker import Checker
from humc.formats.encoding import Decoded, split_keeping_ends
from humc.formats.source import Source
from humc.models.diagnostic import Edit

_MAX_ROUNDS = 10  # one fix can uncover the next on its line
_CONTEXT = 3


class Fixed(NamedTuple):
    """`after` is indexed as `before`: a removed line is empty, and added ones follow the last."""

    decoded: Decoded
    before: list[str]
    after: list[str]
    mended: int

    @property
    def text(self) -> str:
        return "".join(self.after)

    def encoded(self) -> bytes:
        return self.decoded.mark + b"".join(map(self.decoded.encode_line, range(len(self.after)), self.after))

    def diff(self, path: str) -> bytes:
        """A unified diff, in the file's own encoding where `patch` could apply that."""
        pieces = [f"--- {path}\n+++ {path}\n".encode(errors="surrogateescape")]
        shift = 0
        for start, end in self._hunks():
            old, new = (
                self.before[start:end],
                [line for each in self.after[start:end] for line in split_keeping_ends(each)],
            )
            pieces.append(f"@@ -{start + 1},{len(old)} +{start + shift + bool(new)},{len(new)} @@\n".encode())
            shift += len(new) - len(old)
            for index in range(start, end):
                before, after = self.before[index], split_keeping_ends(self.after[index])
                rows = [(" ", after.pop(0))] if after[:1] == [before] else [("-", before)]
                pieces += [self._diff_line(index, *row) for row in [*rows, *(("+", line) for line in after)]]
        return b"".join(pieces)

    def _hunks(self) -> Iterator[tuple[int, int]]:
        start = end = 0
        for index, (before, after) in enumerate(zip(self.before, self.after, strict=True)):
            if before != after:
                if not end or index - _CONTEXT > end:
                    yield from [(start, end)] if end else []
                    start = max(0, index - _CONTEXT)
                end = min(index + 1 + _CONTEXT, len(self.before))
        yield from [(start, end)] if end else []

    def _diff_line(self, index: int, sign: str, line: str) -> bytes:
        is_wide = len("\n".encode(self.decoded.encoding)) > 1
        data = (
            line.encode()
            if is_wide
            else self.decoded.mark * (index == 0) + self.decoded.encode_line(index, line)
        )
        end = (
            b""
            if line.endswith("\n")
            else b"\n"
            if line.endswith("\r")
            else b"\n\\ No newline at end of file\n"
        )
        return sign.encode() + data + end


def fix(checker: Checker, decoded: Decoded, path: str) -> Fixed:
    before = split_keeping_ends(decoded.text)
    after, mended = list(before), 0
    for _ in range(_MAX_ROUNDS):
        # A text that is not composed has the columns of the bytes that are to be kept.
        found = checker.check(Source(path, "".join(after), compose=False))
        edits: dict[int, list[Edit]] = defaultdict(list)
        for diagnostic in found:
            if diagnostic.fix and not _changes_nothing(diagnostic.fix, diagnostic.source_line or ""):
                edits[diagnostic.line].append(diagnostic.fix)
        indexes = [index for index, text in enumerate(after) if text]
        earlier = list(after)
        for line, own in edits.items():
            if line <= len(indexes):
                after[indexes[line - 1]] = _edited(after[indexes[line - 1]], own)
            elif len(edits) == 1:  # last of all, so that each entry stays one line until then
                after[indexes[-1]] = _with_last_line(after[indexes[-1]], own[0].text or "", decoded.text)
            else:
                continue
            mended += len(own)
        if after == earlier:
            break
    return Fixed(decoded, before, after, mended)


def _changes_nothing(edit: Edit, line: str) -> bool:
    return line[edit.start : edit.end] == edit.text


def _edited(line: str, edits: list[Edit]) -> str:
    text = line.rstrip("\r\n")
    pieces, position = [], 0
    for start, end, replacement in sorted(set(edits), key=lambda edit: (edit.start, -edit.end)):
        if replacement is None:
            return ""
        if start >= position:
            pieces += [text[position:start], replacement]
            position = end
    return "".join(pieces) + line[position:]


def _with_last_line(line: str, text: str, whole: str) -> str:
    ending = (re.search(r"\r\n?|\n", whole) or "\n")[0]
    return f"{line}{text}{ending}" if line.endswith(("\r", "\n")) else f"{line}{ending}{text}"
