"""Why a mail did not go, in words for someone who does not run mail servers."""

from django.db import models
from django.utils.translation import gettext_lazy as _


class Cause(models.TextChoices):
    NAME = "name", _("The server’s name was not found. Check its spelling, and the network.")
    CONNECTION = "connection", _("There is no connection to the server. Check its name and port, and the firewall.")
    SILENCE = "silence", _("The server did not answer in time. Check the port, and whether it needs TLS or STARTTLS.")
    TURNED_AWAY = "turned_away", _("The server does not take mail from Plateau just now.")
    ENCRYPTION = (
        "encryption",
        _("The connection could not be encrypted, so nothing was sent. Check the port, and TLS or STARTTLS."),
    )
    CERTIFICATE = (
        "certificate",
        _(
            "The server’s certificate is not trusted, so nothing was sent. Check that the server’s name is the one "
            "on its certificate. If the laboratory has its own authority, add that authority’s certificate."
        ),
    )
    SIGN_IN = "sign_in", _("The sign-in failed. Check the user name and the password.")
    SENDER = "sender", _("The server refused the sender’s address. Check that this user may send from it.")
    RECIPIENT = "recipient", _("The server refused a recipient.")
    TOO_LARGE = (
        "too_large",
        _("The mail is too large for the server. Lower “Largest mail” in the settings, and write the mail again."),
    )
    MESSAGE = "message", _("The server refused the mail.")
    UNREADABLE = "unreadable", _("The mail could not be put together.")
    NOT_VALID = "not_valid", _("A certificate in it is no longer valid. Cancel this mail, and write a new one.")
    INTERRUPTED = (
        "interrupted",
        _("Sending was cut off at the last moment, so the mail may have arrived. Ask before you try again."),
    )
    RESTORED = (
        "restored",
        _("It was unsent in the backup that was restored, and may have been sent since. Ask before you try again."),
    )


# The next mail would fail in the same way.
OF_THE_SERVER = (
    *(Cause.NAME, Cause.CONNECTION, Cause.SILENCE, Cause.TURNED_AWAY),
    *(Cause.ENCRYPTION, Cause.CERTIFICATE, Cause.SIGN_IN, Cause.SENDER),
)
# Only a person may send such a mail again.
MAY_HAVE_GONE = (Cause.INTERRUPTED, Cause.RESTORED)


class Failure(Exception):
    """`is_passing` says that a later attempt may succeed with nothing changed."""

    def __init__(self, cause: Cause, detail: str = "", *, is_passing: bool = False) -> None:
        super().__init__(f"{cause.label} ({detail})" if detail else str(cause.label))
        self.cause, self.is_passing = cause, is_passing
