"""XML as elements that know where they stand."""

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, cast
from xml.etree import ElementTree

from equipment.common.errors import InputError
from equipment.trees.formats.openpsa.xml_file import XmlFile

_DESCRIBING = frozenset({"label", "attributes"})


class Element(ElementTree.Element):
    __slots__ = ("file", "is_described", "number")
    file: XmlFile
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
    file = XmlFile(name, data, warnings)
    file.check_size()
    builder = ElementTree.TreeBuilder(element_factory=Element)  # its handlers are in C, and so quicker than ours
    file.walk(builder.start, builder.end, builder.data)
    root = cast(Element, builder.close())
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
