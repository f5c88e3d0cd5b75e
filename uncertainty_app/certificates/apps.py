from django.apps import AppConfig


class CertificatesConfig(AppConfig):
    name = "uncertainty_app.certificates"

    def ready(self) -> None:
        from uncertainty_app.backups import checks, lost_database
        from uncertainty_app.certificates.integrity.check import check_records
        from uncertainty_app.certificates.recompute.corrected_values import affected_by_change
        from uncertainty_app.ledger import outside
        from uncertainty_app.registry.corrections import find_affected

        find_affected.connect(affected_by_change)
        checks.register(check_records)
        lost_database.starting_anew.connect(outside.set_aside_all)
