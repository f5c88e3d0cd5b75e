from django.apps import AppConfig


class CalibrationsConfig(AppConfig):
    name = "uncertainty_app.calibrations"

    def ready(self) -> None:
        from uncertainty_app.attachments.owners import register
        from uncertainty_app.calibrations.attachments import CalibrationKind

        register(CalibrationKind("calibration", "calibrations.Calibration"))
