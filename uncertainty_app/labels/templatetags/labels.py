from django import template

from uncertainty_app.jobs.contents import certificates_of
from uncertainty_app.jobs.models import Job

register = template.Library()


@register.filter
def has_labels(job: Job) -> bool:
    return certificates_of(job).exists()
