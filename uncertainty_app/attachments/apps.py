from django.apps import AppConfig


class AttachmentsConfig(AppConfig):
    name = "uncertainty_app.attachments"

    def ready(self) -> None:
        from uncertainty_app.attachments.owners import OwnerKind, StandardCertificateKind, register

        register(OwnerKind("instrument", "registry.Instrument"))
        register(StandardCertificateKind("standard_certificate", "registry.StandardCertificate"))
