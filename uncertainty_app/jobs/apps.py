from django.apps import AppConfig
from django.db.models.signals import post_save, pre_delete, pre_save


class JobsConfig(AppConfig):
    name = "uncertainty_app.jobs"

    def ready(self) -> None:
        from uncertainty_app.attachments.owners import OwnerKind, register
        from uncertainty_app.calibrations.models import Calibration
        from uncertainty_app.certificates.orders import find_order_number
        from uncertainty_app.jobs import following

        register(OwnerKind("job", "jobs.Job"))
        pre_save.connect(following.fill_in_arrival, sender=Calibration)
        post_save.connect(following.join_job, sender=Calibration)
        pre_delete.connect(following.leave_job, sender=Calibration)
        find_order_number.connect(following.order_number)
