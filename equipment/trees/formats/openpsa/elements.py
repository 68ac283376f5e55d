"""XML as elements that know where they stand, parsed with no entities and no network."""

import re
from contextlib import suppress
from xml.parsers.expat import ErrorString, ExpatError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from equipment.common.errors import InputError
from equipment.common.text import decode

MAX_ELEMENTS = 2_000_000

_DESCRIBING = frozenset({"label", "attributes"})
_DECLARATION = re.compile(r"\A\s*<\?xml\s[^>]*>")
_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")


class Element:
    __slots__ = ("attributes", "children", "file", "is_described", "line", "tag", "text")

    def __init__(self, tag: str, attributes: dict[str, str], file: str = "", line: int = 0) -> None:
        self.tag, self.attributes, self.file, self.line = tag, attributes, file, line
        self.children: list[Element] = []
        self.text = ""
        self.is_described = False  # a child is a label or attributes

    @property
    def place(self) -> str:
        return _place(self.file, self.line)

    @property
    def body(self) -> list["Element"]:
        """The children of a definition, less those that only describe it."""
        return (
            [child for child in self.children if child.tag not in _DESCRIBING] if self.is_described else self.children
        )

    @property
    def label(self) -> str:
        for child in self.children:
            if child.tag == "label":
                return " ".join(child.text.split())
        return ""

    def refusal(self, cause: str) -> InputError:
        return InputError(f"{self.place}: {cause}")

    def required(self, attribute: str) -> str:
        if value := self.attributes.get(attribute, "").strip():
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
            name = self.attributes.get("name") or f"<{self.tag}>"
            found = ", ".join(f"<{child.tag}>" for child in body[:5]) or "none"
            raise self.refusal(f"{name} needs one {what}, and has {found}")
        return body[0]

    def expect_children(self, *counts: int) -> None:
        if len(self.children) not in counts:
            wanted = " or ".join(map(str, counts))
            raise self.refusal(f"<{self.tag}> takes {wanted} arguments, and has {len(self.children)}")


def parse(data: bytes, file: str, warnings: list[str]) -> Element:
    """The root element. `file` is named in refusals, and is empty for the model's main file."""
    # The handlers are replaced because ElementTree's are several times slower and keep no line numbers.
    expat = DefusedXMLParser().parser
    path = [Element("", {})]
    count = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal count
        if "}" in tag:
            tag = tag.rpartition("}")[2]
        parent, element = path[-1], Element(tag, attributes, file, expat.CurrentLineNumber)
        if (count := count + 1) > MAX_ELEMENTS:
            raise element.refusal(f"a file may have at most {MAX_ELEMENTS:,} elements")
        if parent.tag == "label":
            raise element.refusal("a <label> holds only text")
        if tag in _DESCRIBING:
            parent.is_described = True
        parent.children.append(element)
        path.append(element)

    def text(content: str) -> None:
        if path[-1].tag == "label":
            path[-1].text += content
        elif not content.isspace():
            raise path[-1].refusal(f'the text "{content.strip()[:40]}" has no meaning inside <{path[-1].tag}>')

    def unknown_entity(name: str, is_parameter: bool) -> None:
        raise InputError(f"{_place(file, expat.CurrentLineNumber)}: the entity &{name}; is not defined")

    expat.ordered_attributes = False
    expat.StartElementHandler, expat.CharacterDataHandler = start, text
    expat.EndElementHandler = lambda tag: path.pop()
    expat.DefaultHandlerExpand, expat.SkippedEntityHandler = None, unknown_entity
    try:
        expat.Parse(_text_of(data, file, warnings).encode(errors="replace"), True)
    except ExpatError as error:
        raise InputError(f"{_place(file, error.lineno)}: not valid XML ({ErrorString(error.code)})") from None
    except DefusedXmlException:
        raise InputError(f"{_place(file, expat.CurrentLineNumber)}: XML entities are not supported") from None
    return path[0].children.pop()  # or the parser's cycle with its handlers would keep it alive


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


def _place(file: str, line: int) -> str:
    return f"{file}, line {line}" if file else f"line {line}"
