"""YAML as PyYAML's tree of nodes, which know their lines.

No scalar is given a type here: the field that receives it decides, so `010`, `no` and `1:30` arrive as written.
An alias shares its anchor's node and is never expanded.
"""

import re
from collections import Counter
from pathlib import Path
from typing import Any

import yaml
from yaml import MappingNode, Node, ScalarNode

from controller.base.errors import UsageError
from controller.base.files import read_text
from controller.config import maxima

_LIMITS = {
    "keys and values": maxima.MOST_VALUES,
    "levels of nesting": maxima.MOST_NESTING,
    "aliases": maxima.MOST_ALIASES,
}
_HARMLESS_TAGS = {None, *(f"tag:yaml.org,2002:{name}" for name in ("str", "int", "float", "bool", "map", "seq"))}
_QUOTED_OR_COMMENT = re.compile(r"""(?<![^\s\[{,])(?:"(?:[^"\\]|\\.)*"|'(?:[^']|'')*')|(?<!\S)#.*""")
_UNFIT_FOR_COMMENTS = re.compile(r"[\x0b\x0c\x1b\x7f-\x9f\u2028\u2029\ufffe\uffff]")
_CODE_FENCE = re.compile(r"```\w*\s*")
_ODD_SPACES = str.maketrans(dict.fromkeys("\t\u00a0\u2007\u2009\u202f\u3000", " ") | {"\u200b": "", "\ufeff": ""})
_KEY_WITHOUT_SPACE = re.compile(r"\s*([A-Za-z_][\w-]*)(?::(?=\S)|\s*=\s*)(.*)")
_CAUSE_OF_PROBLEM = {
    "undefined alias": "* starts a YAML alias, but no anchor above has this name; quote the value",
    "escape": "a backslash in double quotes starts an escape; use single quotes",
}
_CAUSE_OF_OPEN_CONTEXT = {
    "quoted scalar": "a quote opens here and is never closed",
    "flow": "a bracket opens here and is not closed, or its items lack a comma",
}


class _LineError(Exception):
    """Its arguments are the line and the cause."""


def read_document(path: Path) -> Node | None:
    """None for a file that holds nothing, or only comments. Raises UsageError with the file, the line and the cause."""
    written = read_text(path, maxima.MOST_FILE_BYTES).split("\n")
    try:
        return _composed([_tidied(number, line) for number, line in enumerate(written, 1)])
    except _LineError as error:
        raise UsageError("{}, line {}: {}".format(path, *error.args)) from None


def line_of(node: Node) -> int:
    return int(node.start_mark.line) + 1


def _composed(lines: list[str]) -> Node | None:
    try:
        return _Composer(lines).only_document()
    except yaml.reader.ReaderError as error:
        line = "\n".join(lines).count("\n", 0, error.position) + 1
        raise _LineError(line, f"the character U+{error.character:04X} is not allowed; delete it") from None
    except yaml.MarkedYAMLError as error:
        raise _LineError(*_explained(error, lines)) from None
    except (ValueError, OverflowError):
        # PyYAML lets these escape for a number out of range in a \U escape or a %YAML line.
        line = next((number for number, line in enumerate(lines, 1) if "\\U" in line), 1)
        raise _LineError(line, "this is not valid YAML; put text with a backslash in single quotes") from None


def _tidied(number: int, line: str) -> str:
    """The line with plain spaces outside quotes, where word processors and web pages leave other kinds."""
    if len(line) > maxima.MOST_LINE_CHARACTERS:
        raise _LineError(number, f"the line is longer than the limit of {maxima.MOST_LINE_CHARACTERS:,} characters")
    content = line.lstrip()
    if not content or _CODE_FENCE.fullmatch(content):
        return ""
    if not content.startswith("#") and "\t" in line[: -len(content)]:
        raise _LineError(number, "the line is indented with a tab, which YAML forbids; indent with spaces")
    pieces, end = [], 0
    for match in _QUOTED_OR_COMMENT.finditer(line):
        kept = _UNFIT_FOR_COMMENTS.sub(" ", match[0]) if match[0].startswith("#") else match[0]
        pieces += [line[end : match.start()].translate(_ODD_SPACES), kept]
        end = match.end()
    return "".join(pieces) + line[end:].translate(_ODD_SPACES)


def missing_space_advice(text: str) -> str | None:
    """For `count:8` and `count = 8`, which YAML takes for plain text."""
    match = _KEY_WITHOUT_SPACE.fullmatch(text)
    return f"a key needs a colon and a space after it; write {match[1]}: {match[2][:40]}" if match else None


def _explained(error: yaml.MarkedYAMLError, lines: list[str]) -> tuple[int, str]:
    """The line to look at, which for something left open is where it opened, and the cause in a user's words."""
    problem, context = error.problem or "", error.context or ""
    seen, opened = _marked_lines(error, len(lines))
    if cause := _cause_in(problem, _CAUSE_OF_PROBLEM):
        return seen, cause
    if cause := _cause_in(context, _CAUSE_OF_OPEN_CONTEXT):
        return opened, cause
    if "simple key" in context:
        return opened, missing_space_advice(lines[opened - 1]) or "expected `key: value`; start a comment with #"
    if "mapping values" in problem:
        return _stray_colon(seen, lines)
    if "block" in context:
        return seen, "the indentation does not match the lines above, or text follows a closing quote"
    return seen, f"this is not valid YAML ({problem}); put a value with special characters in single quotes"


def _marked_lines(error: yaml.MarkedYAMLError, last: int) -> tuple[int, int]:
    """Where PyYAML saw the problem, and where the thing that it was reading opened."""
    seen = min(error.problem_mark.line + 1, last) if error.problem_mark else 1
    opened = error.context_mark.line + 1 if error.context_mark else seen
    return seen, opened


def _cause_in(text: str, causes: dict[str, str]) -> str | None:
    return next((cause for words, cause in causes.items() if words in text), None)


def _stray_colon(seen: int, lines: list[str]) -> tuple[int, str]:
    """The mistake is often on the last line before, which lacks its own colon."""
    before = next((number for number in range(seen - 1, 0, -1) if lines[number - 1].strip()[:1] not in "#"), seen)
    if advice := missing_space_advice(lines[before - 1]):
        return before, advice
    if ":" not in lines[before - 1]:
        return before, "a colon is missing after the key; start a comment with #"
    return seen, "unexpected colon; line the key up with its neighbours, or quote a value that holds ': '"


class _Composer(yaml.BaseLoader):
    """PyYAML's composer, held to the limits, and refusing what is valid YAML but never meant in settings."""

    def __init__(self, lines: list[str]) -> None:
        super().__init__("\n".join(lines))
        self._lines = lines
        self._document: Node | None = None
        self._used: Counter[str] = Counter()
        self._run_ons: list[_LineError] = []

    def only_document(self) -> Node | None:
        while self.check_node():
            if (node := self.get_node()) and node.value != "":
                self._document = node
        # Raised last, since a value also runs on where the parser is about to name a better cause.
        if self._run_ons:
            raise self._run_ons[0]
        return self._document

    def compose_node(self, parent: Node | None, index: Any) -> Node | None:
        event = self.peek_event()  # type: ignore[no-untyped-call]
        line, is_alias = line_of(event), isinstance(event, yaml.AliasEvent)
        self._used.update({"keys and values": 1, "aliases": is_alias})
        for what, most in _LIMITS.items():
            if self._used[what] > most:
                raise _LineError(line, f"the file has more than the limit of {most:,} {what}")
        if self._document and getattr(event, "value", None) != "":
            raise _LineError(line, "a second document follows a --- line; keep only one")
        if getattr(event, "tag", None) not in _HARMLESS_TAGS:
            raise _LineError(line, "! starts a YAML tag, which is not read; remove it, or quote the value")
        if not is_alias:
            self.anchors.pop(event.anchor, None)  # YAML lets a name be used again, but PyYAML does not.
        self._used["levels of nesting"] += 1
        node = super().compose_node(parent, index)
        self._used["levels of nesting"] -= 1
        if isinstance(node, ScalarNode):
            self._note_run_on(node)
            # JSON writes a character beyond U+FFFF as two escapes, which PyYAML leaves apart.
            node.value = node.value.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
        elif isinstance(parent, MappingNode) and index is None:
            raise _LineError(line, "a key must be a plain word")
        return node

    def _note_run_on(self, node: ScalarNode) -> None:
        line, last_line = line_of(node), node.end_mark.line + 1
        if node.style is None and last_line > line and not self._lines[line - 1].rstrip().endswith(","):
            cause = f"the value runs on to line {last_line}; write one `key: value` a line"
            self._run_ons.append(_LineError(line, missing_space_advice(self._lines[line - 1]) or cause))
