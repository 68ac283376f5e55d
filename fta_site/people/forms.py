from typing import Any

import django_filters
from django import forms
from django.db.models import Q, QuerySet

from equipment.common.errors import InputError
from equipment.common.widgets import lines
from equipment.models import Role, User
from fta_site.accounts.setup_link import local_administrators
from fta_site.people.lists import Person, read_people

MOST_BYTES = 5_000_000


class AccountFilter(django_filters.FilterSet):
    q = django_filters.CharFilter(label="Name or e-mail", method="search")
    role = django_filters.ChoiceFilter(label="Role", choices=Role.choices, empty_label="All")

    def search(self, users: QuerySet[User], name: str, text: str) -> QuerySet[User]:
        fields = ("username", "first_name", "last_name", "email")
        for word in text.split()[:10]:
            users = users.filter(Q(*((f"{field}__icontains", word) for field in fields), _connector=Q.OR))
        return users


class ListForm(forms.Form):
    text = forms.CharField(
        label="People, one to a line",
        required=False,
        max_length=MOST_BYTES,
        widget=lines(8),
        help_text="For example: Ada Berg, ada@example.com, engineer. A name or an address alone is enough. "
        "You can also paste cells from a spreadsheet, or the addressees of an e-mail.",
    )
    file = forms.FileField(
        label="Or a spreadsheet",
        required=False,
        help_text="Its header may name the columns Name (or First name and Last name), E-mail, Role and Username.",
    )
    role = forms.ChoiceField(label="Role of those for whom the list gives none", choices=Role.choices)

    people: list[Person] = []

    @property
    def new_accounts(self) -> list[User]:
        return [person.user for person in self.people if not person.has_account]

    def clean(self) -> None:
        text, file = self.cleaned_data.get("text"), self.cleaned_data.get("file")
        if self.errors:
            return
        if bool(text) == bool(file):
            raise forms.ValidationError("Either paste a list or choose a file.")
        if file and file.size > MOST_BYTES:
            raise forms.ValidationError(f"{file.name} is larger than the limit of {MOST_BYTES // 1_000_000} MB.")
        name, data = (file.name, file.read()) if file else ("The list", str(text).encode())
        try:
            self.people = read_people(name, data, self.cleaned_data["role"])
        except InputError as error:
            raise forms.ValidationError(str(error)) from None
        if problems := [f"{person.place}: {person.problem}" for person in self.people if person.problem]:
            more = [f"{len(problems) - 20} more have problems."] if problems[20:] else []
            raise forms.ValidationError("\n".join(["Nobody was added.", *problems[:20], *more]))


class AccountForm(forms.ModelForm):
    class Meta:
        model = User
        fields = ["username", "first_name", "last_name", "email", "role", "is_active"]
        labels = {"email": "E-mail address", "is_active": "May use Weaklink"}
        help_texts = {
            "username": "",
            "is_active": "Clearing this signs them out and stops their API tokens. Their name stays on what they did.",
        }

    def __init__(self, administrator: User, **arguments: Any) -> None:
        super().__init__(**arguments)
        if self.instance == administrator:
            self._fix(["role", "is_active"], "Nobody can take away their own access.")
        elif list(local_administrators()) == [self.instance]:
            self._fix(["role", "is_active"], "This is the only administrator who can sign in with a password.")
        if hasattr(self.instance, "identity"):
            self._fix(["first_name", "last_name", "email", "role"], "Single sign-on sets this at each sign-in.")

    def _fix(self, names: list[str], why: str) -> None:
        for name in names:
            self.fields[name].disabled, self.fields[name].required, self.fields[name].help_text = True, False, why

    def clean_username(self) -> str:
        name = self.cleaned_data["username"]
        if "username" in self.changed_data and User.objects.filter(username__iexact=name).exclude(pk=self.instance.pk):
            raise forms.ValidationError("Another account has that username.")
        return name
