import secrets

from django.db import models
from django.db.models.functions import Now

from calculations.fields import DocumentField


def new_token() -> str:
    return secrets.token_urlsafe(16)


class Rendering(models.Model):
    """One PDF that someone waits for. It is no record: it is soon deleted, and is in no backup."""

    class State(models.TextChoices):
        QUEUED = "queued"
        RUNNING = "running"
        FINISHED = "finished"
        FAILED = "failed"

    ACTIVE = (State.QUEUED, State.RUNNING)

    token = models.CharField(max_length=32, unique=True, default=new_token)
    key = models.CharField(max_length=64)  # the same for requests that can share a rendering
    job = models.CharField(max_length=200)  # the function's dotted name
    name = models.TextField()  # of the file
    is_urgent = models.BooleanField(default=False)
    state = models.CharField(max_length=10, choices=State, default=State.QUEUED)
    error = models.TextField(blank=True)
    created_at = models.DateTimeField(db_default=Now())
    wanted_at = models.DateTimeField(db_default=Now())  # when someone last asked after it
    heartbeat_at = models.DateTimeField(null=True)
    attempts = models.PositiveIntegerField(default=0)  # only the latest attempt may write to the row
    handed_back = models.PositiveIntegerField(default=0)  # attempts that were ended on purpose
    # The long columns come last, so that SQLite reads the others without walking through them.
    arguments = DocumentField()
    pdf = models.BinaryField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["key"], condition=models.Q(state__in=["queued", "running"]), name="one_rendering_at_a_time"
            )
        ]

    def __str__(self) -> str:
        return f"Rendering {self.pk}"

    @property
    def is_active(self) -> bool:
        return self.state in self.ACTIVE
