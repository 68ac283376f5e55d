import io

import pytest
from openpyxl import Workbook

from equipment.models import User
from fta_site.people.lists import read_people

pytestmark = pytest.mark.django_db

ADA, TOM = ("ada", "Ada", "Berg", "ada@plant.example"), ("tom", "Tom", "Cole", "tom@plant.example")


def read(data):
    return read_people("list", data.encode() if isinstance(data, str) else data, "technician")


def accounts(data):
    people = read(data)
    assert [person.problem for person in people if person.problem] == []
    users = [person.user for person in people]
    return [(user.username, user.first_name, user.last_name, user.email, user.role) for user in users]


def workbook(*rows):
    book, file = Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize(
    "data",
    [
        "Ada Berg, ada@plant.example, Engineer\nTom Cole, tom@plant.example",
        "ada@plant.example\tengineer\tBerg, Ada\r\n\r\ntom@plant.example\t\tCole, Tom\r\n",
        "Surname;First name;E-Mail;Role;Shift\nBerg;Ada;ada@PLANT.example;Reliability engineer;A\n"
        "Cole;Tom;tom@plant.example;;B".encode("utf-16"),
        workbook(
            ["Staff in May"],
            [],
            ["Name", "Mail", "Role"],
            ["Ada Berg", "ada@plant.example", "engineer"],
            ["Tom Cole", "tom@plant.example"],
        ),
    ],
    ids=["typed", "cells", "exported", "workbook"],
)
def test_a_list_reads_the_same_however_it_was_made(data):
    assert accounts(data) == [(*ADA, "engineer"), (*TOM, "technician")]


def test_addressees_names_and_addresses_alone_are_enough():
    assert accounts('Ada Berg <ada@plant.example>; "Cole, Tom" <tom@plant.example>') == [
        (*ADA, "technician"),
        (*TOM, "technician"),
    ]
    assert [each[0] for each in accounts("Åse O'Neil\nJan van Dijk")] == ["åse.oneil", "jan.van.dijk"]
    assert [each[0] for each in accounts("ada@plant.example\nada@other.example")] == ["ada", "ada2"]
    assert [each[0] for each in accounts("ada@plant.example")] == ["ada"]


def test_the_spaces_in_typed_names_do_not_part_them():
    names = "Ada Berg\nTom Cole\nEva Lund\nJan Smit\nAnn Roos"
    assert [each[0] for each in accounts(names)] == ["ada.berg", "tom.cole", "eva.lund", "jan.smit", "ann.roos"]
    mixed = "Ada Berg, ada@plant.example, engineer\nTom Cole <tom@plant.example>\nJan van Dijk\nEva Lund; manager"
    assert accounts(mixed) == [
        (*ADA, "engineer"),
        (*TOM, "technician"),
        ("jan.van.dijk", "Jan", "van Dijk", "", "technician"),
        ("eva.lund", "Eva", "Lund", "", "manager"),
    ]


def test_someone_with_an_account_is_left_alone_and_a_namesake_gets_another_username():
    User.objects.create_user("boss", "ADA@plant.example", role="manager")
    User.objects.create_user("Tom", "tom@elsewhere.example")
    ada, tom = read("ada@plant.example,administrator\ntom@plant.example,engineer")
    assert (ada.has_account, ada.user.role, tom.has_account, tom.user.username) == (True, "manager", False, "tom2")
    assert "belongs to tom@elsewhere.example" in read("Username,E-mail\ntom,tom@plant.example")[0].problem


@pytest.mark.parametrize(
    ("data", "problem"),
    [
        ("Tom Cole,tom@plant.example,manager\nAda Berg,ada@plant.example,enginer", 'not clear what "enginer" is'),
        ("Name,Role\nTom,manager\nAda,boss", '"boss" is no role'),
        ("Name,E-mail\nTom,\nAda,ada@plant", "valid email"),
        ("Username,Role\ntom,manager\nada berg,manager", "valid username"),
        ("ada@plant.example\nAda@plant.example", "same e-mail address as row 1"),
    ],
)
def test_a_doubtful_row_is_named(data, problem):
    first, second = read(data)
    assert (first.problem, problem in second.problem) == ("", True), second.problem
