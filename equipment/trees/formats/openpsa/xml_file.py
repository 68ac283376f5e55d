"""An XML file's text, parsed with no entities and no network."""

import re
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from itertools import count
from typing import NoReturn
from xml.parsers.expat import ErrorString, ExpatError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from equipment.common.errors import InputError
from equipment.common.text import decode

MAX_ELEMENTS = 2_000_000

_DECLARATION = re.compile(r"\A\s*<\?xml\s[^>]*>")
_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")

Handler = Callable[..., object]


class XmlFile:
    """ElementTree keeps no line numbers and few files need any, so those are found when asked for."""

    def __init__(self, name: str, data: bytes, warnings: list[str]) -> None:
        self.name, self.text = name, _text_of(data, name, warnings)

    def place(self, line: int) -> str:
        return f"{self.name}, line {line}" if self.name else f"line {line}"

    def walk(self, start: Handler, end: Handler | None = None, text: Handler | None = None) -> None:
        """Pass each tag and text to these handlers. An entity is refused, and never expanded."""
        self._expat = expat = DefusedXMLParser().parser
        expat.ordered_attributes = False
        expat.StartElementHandler, expat.EndElementHandler, expat.CharacterDataHandler = start, end, text
        expat.CommentHandler = expat.ProcessingInstructionHandler = expat.DefaultHandlerExpand = None
        expat.SkippedEntityHandler = lambda name, _: self._refuse(f"the entity &{name}; is not defined")
        try:
            expat.Parse(self.text.encode(errors="replace"), True)
        except ExpatError as error:
            raise InputError(f"{self.place(error.lineno)}: not valid XML ({ErrorString(error.code)})") from None
        except DefusedXmlException:
            self._refuse("XML entities are not supported")
        finally:
            # The parser is part of a cycle, which would keep all that the handlers made alive.
            expat.StartElementHandler = expat.EndElementHandler = expat.CharacterDataHandler = None

    @cached_property
    def lines(self) -> list[int]:
        """Where each element starts."""
        lines: list[int] = []
        self.walk(lambda *_: lines.append(self._expat.CurrentLineNumber))
        return lines

    def check_size(self) -> None:
        numbers = count(1)

        def start(*_: object) -> None:
            if next(numbers) > MAX_ELEMENTS:
                self._refuse(f"a file may have at most {MAX_ELEMENTS:,} elements")

        if self.text.count("<") > MAX_ELEMENTS:
            self.walk(start)

    def _refuse(self, cause: str) -> NoReturn:
        raise InputError(f"{self.place(self._expat.CurrentLineNumber)}: {cause}") from None


def _text_of(data: bytes, file: str, warnings: list[str]) -> str:
    """The text without its declaration, which an editor leaves unchanged when it saves in another encoding."""
    decoded = decode(data)
    text, guessed = decoded.text, decoded.guessed
    if guessed and (declared := _DECLARED_ENCODING.match(data)) and not declared[1].lower().startswith(b"utf"):
        with suppress(LookupError, ValueError):
            text, guessed = data.decode(declared[1].decode()), False
    if guessed:
        warnings.append(f"{file or 'The file'} is not Unicode and was read as {decoded.encoding}; check its labels.")
    # The space keeps a second declaration from passing as the first.
    return _DECLARATION.sub(lambda declaration: " " + "\n" * declaration[0].count("\n"), text.rstrip("\x1a\0"))
