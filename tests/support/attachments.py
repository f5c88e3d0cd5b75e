"""Sample files, and attaching them through the real workflow."""

from io import BytesIO

from PIL import Image

from uncertainty_app.attachments import workflow


def attach(user, owner, name="readings.csv", data=b"20.001\n20.002\n"):
    return workflow.attach(user, owner, name, BytesIO(data)).attachment


def saved(image, kind="JPEG", **options):
    image.save(file := BytesIO(), kind, **options)
    return file.getvalue()


def sample_photo(colour="red", size=(60, 40), **options):
    return saved(Image.new("RGB", size, colour), **options)


def printed_photo(user, calibration, colour="red", caption=""):
    attachment = attach(user, calibration, f"{colour}.jpg", sample_photo(colour))
    return workflow.set_photo(user, attachment, in_certificate=True, caption=caption)
