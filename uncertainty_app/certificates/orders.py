"""The customer's order number, which the app that keeps the jobs supplies."""

from django.dispatch import Signal

from uncertainty_app.calibrations.models import Calibration

find_order_number = Signal()


def order_number_of(calibration: Calibration) -> str:
    answers = find_order_number.send(Calibration, calibration=calibration)
    return next((str(number) for _receiver, number in answers if number), "")
