"""What an action is about: a job (`?job=7`), or ticked rows (`?id=1&id=2`)."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from django.http import HttpRequest, QueryDict
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from uncertainty_app.calibrations.models import Calibration
from uncertainty_app.common.errors import Refused
from uncertainty_app.common.searching import is_id
from uncertainty_app.common.selection import ticked
from uncertainty_app.jobs import contents
from uncertainty_app.jobs.models import Job


@dataclass
class Batch:
    job: Job | None = None
    ticked_ids: tuple[int, ...] = ()

    @classmethod
    def of(cls, request: HttpRequest) -> "Batch":
        if job := job_in(request.GET):
            return cls(job)
        return cls.of_calibrations(ticked(request, Calibration.objects.only("pk")))

    @classmethod
    def of_calibrations(cls, calibrations: Iterable[Calibration]) -> "Batch":
        return cls(ticked_ids=tuple(sorted(calibration.pk for calibration in calibrations)))

    @cached_property
    def calibrations(self) -> list[Calibration]:
        """In the job's order, or else in the order in which they were started."""
        if self.job:
            return list(contents.calibrations_of(self.job))
        return list(Calibration.objects.filter(pk__in=self.ticked_ids).select_related("instrument").order_by("pk"))

    @property
    def drafts(self) -> list[Calibration]:
        return [calibration for calibration in self.calibrations if calibration.is_draft]

    def after(self, calibration: Calibration) -> list[Calibration]:
        return self.calibrations[self.calibrations.index(calibration) + 1 :]

    def before(self, calibration: Calibration) -> list[Calibration]:
        """The nearest first."""
        return self.calibrations[: self.calibrations.index(calibration)][::-1]

    @property
    def query(self) -> str:
        return urlencode({"job": self.job.pk} if self.job else {"id": self.ticked_ids}, doseq=True)

    def url(self, route: str, *arguments: int) -> str:
        return f"{reverse(route, args=arguments)}?{self.query}"

    @property
    def home(self) -> str:
        """Where the user came from."""
        return self.job.get_absolute_url() if self.job else reverse("calibrations:list")


def job_in(query: QueryDict) -> Job | None:
    if "job" not in query:
        return None
    text = str(query["job"])
    job = Job.objects.filter(pk=text).first() if is_id(text) else None
    if job is None:
        raise Refused(_("There is no such job. It may have been deleted."))
    return job
