"""XML as elements that know where they stand, parsed with no entities and no network."""

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING, NoReturn, cast
from xml.etree import ElementTree
from xml.parsers.expat import ErrorString, ExpatError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from equipment.common.errors import InputError
from equipment.common.text import decode

MAX_ELEMENTS = 2_000_000

_DESCRIBING = frozenset({"label", "attributes"})
_DECLARATION = re.compile(r"\A\s*<\?xml\s[^>]*>")
_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")


class _File:
    """A file's text. ElementTree keeps no line numbers and few files need any, so those are found when asked for."""

    def __init__(self, name: str, text: str) -> None:
        self.name, self.text = name, text

    def place(self, line: int) -> str:
        return f"{self.name}, line {line}" if self.name else f"line {line}"

    def invalid(self, line: int, code: int) -> InputError:
        return InputError(f"{self.place(line)}: not valid XML ({ErrorString(code)})")

    @cached_property
    def lines(self) -> list[int]:
        """Where each element starts. Refuses a file with entities or too many elements."""
        expat = DefusedXMLParser().parser
        lines: list[int] = []

        def refuse(cause: str) -> NoReturn:
            raise InputError(f"{self.place(expat.CurrentLineNumber)}: {cause}") from None

        def start(*_: object) -> None:
            lines.append(expat.CurrentLineNumber)
            if len(lines) > MAX_ELEMENTS:
                refuse(f"a file may have at most {MAX_ELEMENTS:,} elements")

        expat.StartElementHandler = start
        expat.EndElementHandler = expat.CharacterDataHandler = expat.DefaultHandlerExpand = None
        expat.CommentHandler = expat.ProcessingInstructionHandler = None
        expat.SkippedEntityHandler = lambda name, _: refuse(f"the entity &{name}; is not defined")
        try:
            expat.Parse(self.text.encode(errors="replace"), True)
        except ExpatError as error:
            raise self.invalid(error.lineno, error.code) from None
        except DefusedXmlException:
            refuse("XML entities are not supported")
        return lines


class Element(ElementTree.Element):
    __slots__ = ("file", "is_described", "number")
    file: _File
    number: int  # in the file's order
    is_described: bool  # a child is a label or attributes

    if TYPE_CHECKING:

        def __iter__(self) -> Iterator["Element"]: ...

    @property
    def place(self) -> str:
        return self.file.place(self.file.lines[self.number])

    @property
    def children(self) -> list["Element"]:
        return list(self)

    @property
    def body(self) -> list["Element"]:
        """The children of a definition, less those that only describe it."""
        return [child for child in self if child.tag not in _DESCRIBING] if self.is_described else list(self)

    @property
    def label(self) -> str:
        return " ".join(self.findtext("label", "").split()) if self.is_described else ""

    def refusal(self, cause: str) -> InputError:
        return InputError(f"{self.place}: {cause}")

    def required(self, attribute: str) -> str:
        if value := self.get(attribute, "").strip():
            return value
        raise self.refusal(f'<{self.tag}> needs a "{attribute}"')

    def whole(self, attribute: str) -> int:
        if not re.fullmatch(r"\+?[0-9]{1,9}", value := self.required(attribute)):
            raise self.refusal(f'the {attribute} of <{self.tag}> must be a whole number, not "{value[:40]}"')
        return int(value)

    def truth(self) -> bool:
        if (value := self.required("value").lower()) not in ("true", "false", "1", "0"):
            raise self.refusal(f'<{self.tag}> is true or false, not "{value[:40]}"')
        return value in ("true", "1")

    def only_child(self, what: str) -> "Element":
        if len(body := self.body) != 1:
            name = self.get("name") or f"<{self.tag}>"
            found = ", ".join(f"<{child.tag}>" for child in body[:5]) or "none"
            raise self.refusal(f"{name} needs one {what}, and has {found}")
        return body[0]

    def expect_children(self, *counts: int) -> None:
        if len(self) not in counts:
            wanted = " or ".join(map(str, counts))
            raise self.refusal(f"<{self.tag}> takes {wanted} arguments, and has {len(self)}")


def parse(data: bytes, name: str, warnings: list[str]) -> Element:
    """The root element. `name` is given in refusals, and is empty for the model's main file."""
    file = _File(name, _text_of(data, name, warnings))
    # Only a document type can declare an entity, and zero bytes could hide one. The guarded parser sees those first.
    if "<!DOCTYPE" in file.text or "\0" in file.text or file.text.count("<") > MAX_ELEMENTS:
        _ = file.lines
    parser = ElementTree.XMLParser(target=ElementTree.TreeBuilder(element_factory=Element))
    try:
        root = cast(Element, ElementTree.fromstring(file.text.encode(errors="replace"), parser))
    except ElementTree.ParseError as error:
        raise file.invalid(error.position[0], error.code) from None
    elements = cast(list[Element], list(root.iter()))
    for number, element in enumerate(elements):
        element.file, element.number, element.is_described = file, number, False
    if "xmlns" in file.text or "xml:" in file.text:
        for element in elements:
            element.tag = element.tag.rpartition("}")[2]
    if any(tag in file.text for tag in _DESCRIBING) or "".join(root.itertext()).strip():
        for element in elements:
            _note_text(element)
    return root


def _note_text(element: Element) -> None:
    """Mark an element that is described. Only a label may hold text, and it holds nothing else."""
    if element.tag == "label":
        if len(element):
            raise element.children[0].refusal("a <label> holds only text")
        return
    texts = [element.text]
    for child in element:
        texts.append(child.tail)
        if child.tag in _DESCRIBING:
            element.is_described = True
    for text in texts:
        if text and not text.isspace():
            raise element.refusal(f'the text "{text.strip()[:40]}" has no meaning inside <{element.tag}>')


def _text_of(data: bytes, file: str, warnings: list[str]) -> str:
    """The text without its declaration, which an editor leaves unchanged when it saves in another encoding."""
    decoded = decode(data)
    text, guessed = decoded.text, decoded.guessed
    if guessed and (declared := _DECLARED_ENCODING.match(data)) and not declared[1].lower().startswith(b"utf"):
        with suppress(LookupError, ValueError):
            text, guessed = data.decode(declared[1].decode()), False
    if guessed:
        warnings.append(f"{file or 'The file'} is not Unicode and was read as {decoded.encoding}; check its labels.")
    return _DECLARATION.sub(lambda declaration: "\n" * declaration[0].count("\n"), text.rstrip("\x1a\0"))
