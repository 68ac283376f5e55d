"""A pasted or imported list of people, and the accounts that it would make."""

import re
import unicodedata
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import count

from django.core.exceptions import ValidationError

from equipment.common.errors import InputError
from equipment.models import Role, User
from equipment.sheets.delimited import WHITESPACE
from equipment.sheets.reading import read_table
from equipment.sheets.table import Table, name_key, quoted, text_of

MOST_PEOPLE = 1000
COLUMNS = {
    "username": ("username", "user", "login", "login name", "user id", "account", "sAMAccountName"),
    "name": ("name", "full name", "display name", "person", "employee", "employee name"),
    "first_name": ("first name", "given name", "forename"),
    "last_name": ("last name", "surname", "family name"),
    "email": ("e-mail", "e-mail address", "mail", "work e-mail"),
    "role": ("role", "Weaklink role"),
}
ROLES = {**{role.value: role for role in Role}, "admin": Role.ADMINISTRATOR, "reliabilityengineer": Role.ENGINEER}
# As a mail program copies its addressees: Ada Berg <ada@example.com>; "Cole, Tom" <tom@example.com>
ADDRESSEE = re.compile(r"([^<>;\n]{0,300})<([^<>\s]{1,300})>[,;\s]*")
ADDRESS = re.compile(r"(?<![^\s<])<?([^\s<>@]{1,300}@[^\s<>]{1,300})>?")  # among other words


@dataclass
class Person:
    place: str
    user: User  # not saved
    problem: str = ""
    has_account: bool = False


def read_people(file_name: str, data: bytes, usual_role: str) -> list[Person]:
    """People who have an account are marked and left alone, so the same list can be given again."""
    entries = list(_entries(file_name, data))
    if not 0 < len(entries) <= MOST_PEOPLE:
        raise InputError(f"{file_name} has {len(entries):,} people. Give from 1 to {MOST_PEOPLE:,} at a time.")
    people = [_person(place, values, usual_role) for place, values in entries]
    stored = list(User.objects.all())
    _find_known(people, stored)
    taken = {user.username.casefold() for user in [*stored, *(person.user for person in people)]}
    for person in people:
        if not (person.problem or person.has_account):
            user = person.user
            user.username = user.username or free_username(user.email.partition("@")[0] or str(user), taken)
            taken.add(user.username.casefold())
            person.problem = _invalid(user)
    return people


def free_username(wish: str, taken: Collection[str]) -> str:
    """`taken` is in folded case. The result is valid, and has a number where the wish is taken."""
    stem = re.sub(r"[^\w.@+-]", "", ".".join(unicodedata.normalize("NFKC", wish).lower().split()))[:140] or "user"
    names = (stem if number == 1 else f"{stem}{number}" for number in count(1))
    return next(name for name in names if name.casefold() not in taken)


def _entries(file_name: str, data: bytes) -> Iterator[tuple[str, dict[str, str]]]:
    text = data[:1_000_000].decode("utf-8-sig", errors="replace").strip()
    if "<" in text and not ADDRESSEE.sub("", text) and all("@" in email for _, email in ADDRESSEE.findall(text)):
        for number, (name, email) in enumerate(ADDRESSEE.findall(text), 1):
            yield f"Person {number}", {"name": name.strip(" \t\"'"), "email": email}
        return
    known = {name_key(name) for names in COLUMNS.values() for name in names}
    table = read_table(file_name, data, knows=lambda name: name_key(name) in known)
    places = {field: place for field, names in COLUMNS.items() if (place := table.find(*names)) is not None}
    if not places:
        table = read_table(file_name, data, header_row=0)
    faults = _faults(table)
    for number, row in zip(table.row_numbers, table.rows, strict=True):
        cells = [text_of(cell) for cell in row]
        if not places and table.separator == WHITESPACE:  # typed lines, whose spaces are within the names
            cells = re.split("[,;]", " ".join(cells))
        values = {field: cells[place] for field, place in places.items()} if places else _by_their_look(cells)
        yield f"Row {number}", values | faults.get(number, {})


def _faults(table: Table) -> dict[int | None, dict[str, str]]:
    return {problem.row: {"problem": problem.message} for problem in table.problems if problem.rejects}


def _by_their_look(cells: list[str]) -> dict[str, str]:
    """With no header, a row may have one name, one e-mail address and one role, in any order."""
    values: dict[str, str] = {}
    for cell in filter(None, (part.strip() for whole in cells for part in ADDRESS.split(whole))):
        field = "email" if "@" in cell else "role" if name_key(cell) in ROLES else "name"
        if field in values:
            advice = "Give each person a line with a name, an e-mail address and a role, or add a header."
            return {**values, "problem": f"It is not clear what {quoted(cell)} is. {advice}"}
        values[field] = cell
    return values


def _person(place: str, values: dict[str, str], usual_role: str) -> Person:
    first, last = _split(values.get("name", ""))
    role = values.get("role") or usual_role
    user = User(
        username=User.normalize_username(values.get("username", "")),
        first_name=values.get("first_name") or first,
        last_name=values.get("last_name") or last,
        email=User.objects.normalize_email(values.get("email", "")),
        role=ROLES.get(name_key(role), ""),
    )
    problem = values.get("problem", "")
    if not user.role:
        problem = problem or f"{quoted(role)} is no role. The roles are {', '.join(Role.values)}."
    elif not (str(user) or user.email):
        problem = problem or "It has no name, username or e-mail address."
    return Person(place, user, problem)


def _split(name: str) -> tuple[str, str]:
    """The first and the last name, from "Ada Berg" or "Berg, Ada"."""
    last, comma, first = name.partition(",")
    if not comma:
        first, _, last = name.partition(" ")
    return first.strip(), last.strip()


def _find_known(people: list[Person], stored: list[User]) -> None:
    accounts = {key: user for user in stored for key in _keys(user)}
    seen: dict[tuple[str, str], Person] = {}
    for person in (person for person in people if not person.problem):
        keys = _keys(person.user)
        # A username settles who is meant, as a crew may share an address. A name counts only where nothing else does.
        key = keys[0]
        if key in seen:
            person.problem = f"It has the same {key[0]} as {seen[key].place.lower()}."
        elif key in accounts and _is_another(person.user, accounts[key]):
            person.problem = f"The username {person.user.username} belongs to {accounts[key].email}."
        elif key in accounts:
            person.user, person.has_account = accounts[key], True
        seen.setdefault(key, person)


def _keys(user: User) -> list[tuple[str, str]]:
    given = {"username": user.username, "e-mail address": user.email, "name": user.get_full_name()}
    return [(what, value.casefold()) for what, value in given.items() if value]


def _is_another(listed: User, stored: User) -> bool:
    return bool(listed.email and stored.email) and listed.email.casefold() != stored.email.casefold()


def _invalid(user: User) -> str:
    try:
        user.clean_fields(exclude=["password"])
    except ValidationError as error:
        field, messages = next(iter(error.message_dict.items()))
        return f"{quoted(getattr(user, field))}: {messages[0]}"
    return ""
