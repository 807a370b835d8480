"""The line on which each setting of a TOML file stands, which `tomllib` does not keep."""

import re
import tomllib
from collections import Counter

from ncdex_delivery.contracts.rules.rule import Path

_TOKEN = re.compile(
    r'''"""(?:\\.|[^\\])*?"{3,5}|"(?:\\.|[^"\\])*"'''
    r"""|'''.*?'{3,5}|'[^']*'|#[^\n]*|[\n\[\]{},=]|[^\s\[\]{},=#"']+""",
    re.DOTALL,
)


class Lines:
    """Of a text that `tomllib` has accepted."""

    def __init__(self, source: str) -> None:
        self._tokens: list[tuple[str, int]] = []
        line = 1
        for token in _TOKEN.findall(source + "\n"):
            if not token.startswith("#"):
                self._tokens.append((token, line))
            line += token.count("\n")
        self._tokens.reverse()
        self._lines: dict[Path, int] = {}
        self._items: Counter[Path] = Counter()
        table: Path = ()
        while self._tokens:
            if self._next == "\n":
                self._tokens.pop()
            elif self._next == "[":
                table = self._heading()
            else:
                self._setting(table)

    def of(self, path: Path) -> int:
        """For a setting that is left out, the line of the section that lacks it."""
        while path and path not in self._lines:
            path = path[:-1]
        return self._lines.get(path, 1)

    @property
    def _next(self) -> str:
        return self._tokens[-1][0]

    def _take(self, *ends: str) -> str:
        text = ""
        while self._next not in ends:
            text += self._tokens.pop()[0]
        return text

    def _note(self, path: Path, line: int) -> None:
        for length in range(1, len(path) + 1):
            self._lines.setdefault(path[:length], line)

    def _heading(self) -> Path:
        line = self._tokens[-1][1]
        text = self._take("\n")
        is_item = text.startswith("[[")
        *parents, last = _keys(text[2:-2] if is_item else text[1:-1])
        path: Path = ()
        for key in parents:
            path += (key,)
            if self._items[path]:
                path += (self._items[path] - 1,)
        path += (last,)
        if is_item:
            self._items[path] += 1
            path += (self._items[path] - 1,)
        self._note(path, line)
        return path

    def _setting(self, table: Path) -> None:
        line = self._tokens[-1][1]
        path = (*table, *_keys(self._take("=")))
        self._tokens.pop()
        self._note(path, line)
        self._value(path)

    def _value(self, path: Path) -> None:
        if self._next not in ("[", "{"):
            self._take("\n", ",", "]", "}")
            return
        opening = self._tokens.pop()[0]
        index = 0
        while self._next not in ("]", "}"):
            if self._next in ("\n", ","):
                self._tokens.pop()
            elif opening == "{":
                self._setting(path)
            else:
                self._note((*path, index), self._tokens[-1][1])
                self._value((*path, index))
                index += 1
        self._tokens.pop()


def _keys(dotted: str) -> list[str]:
    keys = []
    table = tomllib.loads(f"{dotted} = 0")
    while table:
        [(key, table)] = table.items()
        keys.append(key)
    return keys
