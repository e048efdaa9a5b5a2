"""Parses a boxscript, with its includes, into a tree of boxes."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cache
from pathlib import Path
from typing import Any

from lark import Lark, Token, Transformer, UnexpectedInput, v_args

from vg_sym.errors import InputError
from vg_sym.files import read_text
from vg_sym.weather.raw import quoted

MOST_CHARACTERS = 1_000_000  # with all includes
MOST_DEPTH = 60  # of boxes, of includes, of an expression, and of references to references


@dataclass(frozen=True, eq=False)
class Node:
    """An expression: a "literal" or a "path" with its value, or an operator with its operands."""

    kind: str
    parts: tuple[Any, ...]
    depth: int = 0


@dataclass(eq=False)
class Port:
    name: str
    value: Node
    place: str
    box: "Box"
    used: bool = False


@dataclass(eq=False, repr=False)
class Box:
    kind: str
    name: str
    place: str
    parent: "Box | None" = None
    ports: dict[str, Port] = field(default_factory=dict)  # by lower-case name
    overridden: list[Port] = field(default_factory=list)
    children: list["Box"] = field(default_factory=list)
    used: bool = False

    def walk(self) -> Iterator["Box"]:
        yield self
        for child in self.children:
            yield from child.walk()

    @property
    def path(self) -> str:
        own = self.name or self.kind
        return f"{self.parent.path}/{own}" if self.parent and self.parent.parent else own


class _Fault(Exception):
    def __init__(self, token: Token | None, cause: str) -> None:
        super().__init__(cause)
        self.line = token.line if token else None


def _node(kind: str, operands: tuple[Node, ...], token: Token | None = None) -> Node:
    depth = 1 + max((operand.depth for operand in operands), default=0)
    if depth > MOST_DEPTH:
        raise _Fault(token, f"an expression is nested deeper than the limit of {MOST_DEPTH}")
    return Node(kind, operands, depth)


@v_args(inline=True)
class _Builder(Transformer[Token, Any]):
    def start(self, *items: Any) -> Any:
        return items

    def box(self, kind: Token, name: Token | None, *items: Any) -> Any:
        return "box", kind, name, items

    def port(self, name: Token, value: Node) -> Any:
        return "port", name, value

    def include(self, name: Token) -> Any:
        return "include", name

    def union(self, first: Node, second: Node) -> Node:
        return _node("c", (*(first.parts if first.kind == "c" else [first]), second))

    def operation(self, left: Node, operator: Token, right: Node) -> Node:
        return _node(str(operator), (left, right), operator)

    def sign(self, sign: Token, operand: Node) -> Node:
        return _node("*", (Node("literal", (float(f"{sign}1"),)), operand), sign)

    def call(self, name: Token, *operands: Node | None) -> Node:
        return _node(name.lower(), tuple(operand for operand in operands if operand), name)

    def number(self, token: Token) -> Node:
        return Node("literal", (float(token),))

    def text(self, token: Token) -> Node:
        return Node("literal", (token[1:-1],))

    def truth(self, token: Token) -> Node:
        return Node("literal", (token.upper() == "TRUE",))

    def path(self, token: Token) -> Node:
        return Node("path", (str(token),))

    def time(self, token: Token) -> Node:
        hours, minutes, seconds = [*map(int, token.split(":")), 0][:3]
        time = timedelta(hours=hours, minutes=minutes, seconds=seconds)
        if minutes > 59 or seconds > 59 or time > timedelta(days=1):
            raise _Fault(token, f"{token} is not a time of day")
        return Node("literal", (time,))

    def date(self, token: Token) -> Node:
        fields = re.findall(r"\d+", token)
        day = fields[:3] if len(fields[0]) == 4 else fields[2::-1]
        numbers: list[Any] = [int(number) for number in (*day, *fields[3:])]
        try:
            return Node("literal", (datetime(*numbers),))
        except ValueError:
            raise _Fault(token, f"{token} is no date; write day/month/year") from None


@cache
def _parser() -> Lark:
    grammar = Path(__file__).with_name("boxscript.lark").read_text(encoding="utf-8")
    return Lark(grammar, parser="lalr", transformer=_Builder())


def parse_file(path: Path) -> Box:
    """A nameless root that holds the file's outermost boxes."""
    root = Box("", "", str(path))
    _Reader().read(root, [path], depth=0)
    return root


class _Reader:
    def __init__(self) -> None:
        self._characters_left = MOST_CHARACTERS

    def read(self, into: Box, files: list[Path], depth: int) -> None:
        """Adds the last of `files`, which the others include in turn, to a box."""
        path = files[-1]
        text = read_text(path, 4 * MOST_CHARACTERS)
        self._characters_left -= len(text) + 100
        if self._characters_left < 0:
            raise InputError(f"{files[0]}: more than the limit of {MOST_CHARACTERS:,} characters.")
        try:
            items = _parser().parse(text)
        except UnexpectedInput as error:
            raise InputError(f"{path}, line {error.line}: {_unexpected(error, text)}") from None
        except _Fault as fault:
            place = f", line {fault.line}" if fault.line else ""
            raise InputError(f"{path}{place}: {fault}.") from None
        self._add(into, items, files, depth)

    def _add(self, box: Box, items: Any, files: list[Path], depth: int) -> None:
        for what, token, *rest in items:
            place = f"{files[-1]}, line {token.line}"
            if depth > MOST_DEPTH:
                raise InputError(f"{place}: nested deeper than the limit of {MOST_DEPTH}.")
            if what == "box":
                box.children.append(Box(token.split("::")[-1], str(rest[0] or ""), place, box))
                self._add(box.children[-1], rest[1], files, depth + 1)
            elif what == "include":
                self.read(box, [*files, _included(token[1:-1], files, place)], depth + 1)
            else:
                if earlier := box.ports.get(token[1:].lower()):
                    box.overridden.append(earlier)
                box.ports[token[1:].lower()] = Port(token[1:], rest[0], place, box)


def _included(name: str, files: list[Path], place: str) -> Path:
    path = files[-1].parent / name.replace("\\", "/")
    try:
        found = path.is_file()
    except OSError:
        found = False
    if not found:
        raise InputError(f"{place}: there is no file {quoted(name)} beside this one to include.")
    if any(path.samefile(file) for file in files):
        chain = " includes ".join(file.name for file in (*files, path))
        raise InputError(f"{place}: {chain} again. Remove one #include.")
    return path


def _unexpected(error: UnexpectedInput, text: str) -> str:
    token = getattr(error, "token", None)
    if token is not None and token.type == "$END":
        return "the file ends too soon. A '}' or a value may be missing."
    rest = text[error.pos_in_stream or 0 :][:60].split("\n")[0]
    return f"{quoted(rest)} is not expected here. Write 'Class name {{ .port = value }}'."
