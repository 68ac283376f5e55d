"""The panel of experts, and the table of classes that gives each a score."""

from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator
from django.db import models, transaction
from django.urls import reverse
from simple_history.models import HistoricalRecords

from equipment.models import EquipmentType
from equipment.models.types import between

USUAL_CLASSES = {
    "position": {
        "Senior engineer or designer": 5,
        "Engineer or maintenance manager": 4,
        "Supervisor or senior mechanic": 3,
        "Mechanic or technician": 2,
        "Operator or apprentice": 1,
    },
    "education": {"Doctorate": 5, "Master's degree": 4, "Bachelor's degree": 3, "Trade or diploma": 2, "School": 1},
}
USUAL_SERVICE = {30: 5, 20: 4, 10: 3, 5: 2, 0: 1}  # from so many years: points


def _mark_changed(**which_surveys: Any) -> None:
    for pk in sorted(set(EquipmentType.objects.filter(**which_surveys).values_list("pk", flat=True))):
        EquipmentType.mark_changed(pk)


class ExpertClass(models.Model):
    """A row of the table of classes. An expert's score is the sum of the points of three."""

    class Aspect(models.TextChoices):
        POSITION = "position"
        SERVICE = "service", "Years of service"
        EDUCATION = "education"

    aspect = models.CharField(max_length=10, choices=Aspect)
    name = models.CharField(max_length=100, blank=True)
    from_years = models.PositiveSmallIntegerField("from years", default=0, validators=[MaxValueValidator(80)])
    points = models.FloatField(validators=between(0.01, 1000))
    history = HistoricalRecords()

    class Meta:
        ordering = ["-from_years", "-points", "name"]
        verbose_name_plural = "expert classes"
        constraints = [models.UniqueConstraint(fields=["aspect", "name", "from_years"], name="one_row_to_a_class")]

    def __str__(self) -> str:
        return self.name or f"From {self.from_years} years of service"

    def save(self, *args: Any, **kwargs: Any) -> None:
        with transaction.atomic():
            super().save(*args, **kwargs)
            _mark_changed(surveys__invitations__answers__isnull=False)

    def delete(self, *args: Any, **kwargs: Any) -> tuple[int, dict[str, int]]:
        with transaction.atomic():
            deleted = super().delete(*args, **kwargs)
            _mark_changed(surveys__invitations__answers__isnull=False)
            return deleted

    @classmethod
    def start_table(cls) -> None:
        """Fill an empty table with the usual classes."""
        if not cls.objects.exists():
            rows = [cls(aspect="service", from_years=years, points=points) for years, points in USUAL_SERVICE.items()]
            for aspect, classes in USUAL_CLASSES.items():
                rows += [cls(aspect=aspect, name=name, points=points) for name, points in classes.items()]
            ExpertClass.objects.bulk_create(rows, ignore_conflicts=True)

    @classmethod
    def service_points(cls) -> dict[int, float]:
        return dict(cls.objects.filter(aspect=cls.Aspect.SERVICE).values_list("from_years", "points"))


class Expert(models.Model):
    """Someone who answers surveys. They have no account."""

    name = models.CharField(max_length=200, unique=True)
    email = models.EmailField("e-mail address", blank=True, help_text="Without one, copy their link to them.")
    position = models.ForeignKey(ExpertClass, models.PROTECT, related_name="+", limit_choices_to={"aspect": "position"})
    years = models.PositiveSmallIntegerField("years of service", validators=[MaxValueValidator(80)])
    education = models.ForeignKey(
        ExpertClass, models.PROTECT, related_name="+", limit_choices_to={"aspect": "education"}
    )
    score_override = models.FloatField(
        "score in place of the table's",
        null=True,
        blank=True,
        validators=between(0.01, 3000),
        help_text="Leave it empty to go by the table of classes.",
    )
    override_reason = models.TextField("reason for that score", blank=True, max_length=2000)
    active = models.BooleanField("offer for new surveys", default=True)
    history = HistoricalRecords()

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    def save(self, *args: Any, **kwargs: Any) -> None:
        with transaction.atomic():
            super().save(*args, **kwargs)
            _mark_changed(surveys__invitations__expert=self, surveys__invitations__answers__isnull=False)

    def get_absolute_url(self) -> str:
        return reverse("expert_edit", args=[self.pk])

    def clean(self) -> None:
        if self.score_override is not None and not self.override_reason.strip():
            raise ValidationError({"override_reason": "Say why this expert's score differs from the table's."})

    def class_score(self, service_points: dict[int, float]) -> float:
        reached = [years for years in service_points if years <= self.years]
        return self.position.points + self.education.points + (service_points[max(reached)] if reached else 0)

    def score(self, service_points: dict[int, float]) -> float:
        return self.score_override or self.class_score(service_points)
