"""All that a model's files define, and what a name means in the place where it is used."""

import posixpath
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any
from urllib.parse import unquote

from equipment.trees.formats.openpsa.elements import Element, parse
from equipment.trees.formats.openpsa.extras import extras_of

MAX_INCLUDES = 500
MAX_INCLUDED_BYTES = 50_000_000
MAX_NESTING = 50  # of components
LONGEST_NAME = 255

EVENT_KINDS = ("gate", "basic-event", "house-event")
_DEFINED_BY = {f"define-{kind}": kind for kind in (*EVENT_KINDS, "parameter")}
_CONTAINERS = ("opsa-mef", "open-psa", "model-data", "define-fault-tree", "define-component")
# The event tree layer asks what follows from a fault tree's top, and does not change the fault tree itself.
_EVENT_TREES = ("define-event-tree", "define-initiating-event", "define-initiating-event-group", "define-rule")
_CONSEQUENCES = ("define-consequence", "define-consequence-group")


@dataclass(frozen=True, slots=True)
class Scope:
    path: tuple[str, ...] = ()  # the fault tree, then the components inside it
    private: bool = False


@dataclass(eq=False, slots=True)
class Definition:
    kind: str
    name: str  # in the tree; for a private one, its whole path
    element: Element
    scope: Scope
    extras: dict[str, Any]
    in_group: bool = False  # a member of a common-cause group, which that group defines


class Definitions:
    def __init__(self, files: Mapping[str, bytes], beside: Callable[[str], bytes | None], warnings: list[str]) -> None:
        self.nodes: list[Definition] = []
        self.parameters: list[Definition] = []
        self.groups: list[tuple[Element, Scope, list[Definition]]] = []
        self.containers: list[Element] = []
        self.event_trees: list[Element] = []  # with what belongs to them; all are passed over
        self._by_name: dict[tuple[bool, str], Definition] = {}  # parameters have names of their own
        self._by_path: dict[tuple[bool, str], Definition] = {}
        self._files = {posixpath.normpath(name): data for name, data in files.items()}
        self._beside, self._warnings = beside, warnings
        self._main = next(iter(self._files))
        self._loaded: set[tuple[str, Scope]] = set()
        self._names_loaded: set[str] = set()
        self._included_bytes = 0
        self._has_private = False
        for name, data in self._files.items():
            if name not in self._names_loaded:
                root = self._load(name, data, Scope())
                if root.tag not in _CONTAINERS:
                    raise root.refusal(f"an Open-PSA file starts with <opsa-mef>, and this with <{root.tag}>")
                self._collect(root)

    @cached_property
    def everywhere(self) -> dict[tuple[str, str | None], str]:
        """What a kind and a name refer to in any place. Empty if a name is private or like a path, so places matter."""
        if self._has_private or any("." in name for _, name in self._by_name):
            return {}
        named = self._by_name.items()
        return {(found.kind, name): found.name for (is_parameter, name), found in named if not is_parameter}

    def find(self, reference: Element, scope: Scope) -> Definition:
        """What a reference names: the one beside it, else a public one, else one by its path."""
        name = reference.required("name")
        kind = reference.get("type", "event") if reference.tag == "event" else reference.tag
        if len(reference):
            reference.expect_children(0)
        beside = self._by_path.get((kind == "parameter", ".".join((*scope.path, name)))) if scope.path else None
        public = self._by_name.get((kind == "parameter", name))
        if (found := beside or public) and found.kind == kind:
            return found
        other = None
        for found in (beside, public, *self._along(kind == "parameter", name, scope.path)):
            if found and kind in (found.kind, "event"):
                return found
            other = other or found
        if other:
            raise reference.refusal(f"{name} is used as a {kind}, but {other.element.place} defines a {other.kind}")
        raise reference.refusal(f"the {kind} {name} is not defined; if another file defines it, give that file too")

    def _along(self, is_parameter: bool, name: str, path: tuple[str, ...]) -> Iterator[Definition | None]:
        for depth in range(len(path) + 1):
            yield self._by_path.get((is_parameter, ".".join((*path[:depth], name))))

    def _load(self, name: str, data: bytes, scope: Scope) -> Element:
        self._loaded.add((name, scope))
        self._names_loaded.add(name)
        return parse(data, "" if name == self._main else name, self._warnings)

    def _collect(self, root: Element) -> None:
        pending = [(root, Scope())]
        while pending:
            element, scope = pending.pop()
            if element.tag in _DEFINED_BY:
                self._define(_DEFINED_BY[element.tag], element, scope)
            elif element.tag in _CONTAINERS:
                self.containers.append(element)
                if element.tag.startswith("define-"):
                    scope = Scope((*scope.path, element.required("name")), _is_private(element, scope))
                if len(scope.path) > MAX_NESTING:
                    raise element.refusal(f"components may be nested at most {MAX_NESTING} deep")
                pending += [(child, scope) for child in reversed(element.body)]
            elif element.tag == "define-CCF-group":
                self._define_group(element, scope)
            elif element.tag in (*_EVENT_TREES, *_CONSEQUENCES):
                self.event_trees.append(element)
            elif element.tag == "include":
                pending += [(included, scope) for included in self._include(element, scope)]
            else:
                raise element.refusal(f"<{element.tag}> is not supported: Weaklink reads fault trees and their data")

    def _define(self, kind: str, element: Element, scope: Scope) -> Definition:
        name = element.required("name")
        path = ".".join((*scope.path, name))
        if _is_private(element, scope):
            name, self._has_private = path, True
        extras = extras_of(element) if element.is_described else {}
        definition = Definition(kind, extras.pop("name", name), element, scope, extras)
        if len(definition.name) > LONGEST_NAME:
            raise element.refusal(f"a name has at most {LONGEST_NAME} characters, with its path if it is private")
        is_parameter = kind == "parameter"
        first = self._by_name.setdefault((is_parameter, name), definition)
        if first is definition:
            first = self._by_path.setdefault((is_parameter, path), definition)
        if first is not definition:
            raise element.refusal(f"{name} is defined twice; the first is at {first.element.place}")
        (self.parameters if is_parameter else self.nodes).append(definition)
        return definition

    def _define_group(self, group: Element, scope: Scope) -> None:
        members = []
        for member in (member for part in group.body if part.tag == "members" for member in part.children):
            if member.tag != "basic-event" or member.children:
                raise member.refusal("the members of a common-cause group are each a <basic-event> with a name")
            members.append(self._define("basic-event", member, Scope(scope.path, _is_private(group, scope))))
            members[-1].in_group = True
        self.groups.append((group, scope, members))

    def _include(self, include: Element, scope: Scope) -> list[Element]:
        """The root of an included file, unless this scope has it already."""
        written = include.get("file") or unquote(include.required("href"))
        pointer = include.get("xpointer", "xpointer(/opsa-mef/*)").replace(" ", "")
        if pointer not in ("xpointer(/opsa-mef/*)", "xpointer(/*/*)") or include.get("parse") == "text":
            raise include.refusal("only a whole file can be included: the xpointer must be xpointer(/opsa-mef/*)")
        relative = posixpath.normpath(written.replace("\\", "/"))
        including = include.file.name or self._main
        name = posixpath.normpath(posixpath.join(posixpath.dirname(including), relative))
        data = None
        if ":" not in relative and not relative.startswith("/"):
            data = self._files[name] if name in self._files else self._beside(name)
            if data is None and not relative.startswith("..") and posixpath.basename(name) != including:
                name = posixpath.basename(name)  # an upload loses its folders
                data = self._files.get(name)
        if data is None:
            raise include.refusal(f"the included file {written} is not beside the model or among the files given")
        if (name, scope) in self._loaded:
            return []
        self._included_bytes += len(data)
        if len(self._loaded) > MAX_INCLUDES or self._included_bytes > MAX_INCLUDED_BYTES:
            limit = f"{MAX_INCLUDES} files and {MAX_INCLUDED_BYTES // 1_000_000} MB"
            raise include.refusal(f"a model may include at most {limit}")
        return [self._load(name, data, scope)]


def _is_private(element: Element, scope: Scope) -> bool:
    role = element.get("role")
    if role not in (None, "private", "public"):
        raise element.refusal(f'a role is private or public, not "{role}"')
    return scope.private if role is None else role == "private"
