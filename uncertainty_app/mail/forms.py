import re
import ssl
from dataclasses import replace
from ipaddress import ip_address
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from uncertainty_app.common.forms import PlateauForm
from uncertainty_app.mail import credentials, drafts, outbox
from uncertainty_app.mail.message import one_line
from uncertainty_app.mail.models import MailServer
from uncertainty_app.mail.smtp import tls_context
from uncertainty_app.mail.wording import Letter
from uncertainty_app.registry.addresses import read_addresses

_HOST_NAME = re.compile(r"[a-z0-9_-]{1,63}(\.[a-z0-9_-]{1,63})*")
_CERTIFICATE = re.compile(r"-----BEGIN CERTIFICATE-----[A-Za-z0-9+/=\s]+-----END CERTIFICATE-----")


def _one_address(text: str) -> str:
    addresses = read_addresses(text)
    if len(addresses) != 1:
        raise forms.ValidationError(gettext("Give one address."))
    return addresses[0]


class ServerForm(PlateauForm, forms.ModelForm[MailServer]):
    password = forms.CharField(
        label=_("Password"),
        required=False,
        strip=False,
        max_length=500,
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
        help_text=_("It is never shown again, and no backup holds it."),
    )
    test_address = forms.CharField(
        label=_("Send the test mail to"),
        required=False,
        max_length=254,
        help_text=_("If you leave it empty, it goes to the sender’s address."),
    )

    class Meta:
        model = MailServer
        fields = [
            *("is_on", "host", "port", "security", "username", "authority", "sender_address", "sender_name"),
            *("largest_megabytes", "reminder_days", "staff_addresses", "staff_language"),
        ]
        widgets = {
            "username": forms.TextInput({"autocomplete": "off"}),
            **{
                name: forms.TextInput({"inputmode": "numeric"})
                for name in ("port", "largest_megabytes", "reminder_days")
            },
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if credentials.password_for(self.instance):
            self.fields["password"].help_text = _(
                "A password is kept. Type it again only if it changes, or the server, port or user name does."
            )

    def clean_host(self) -> str:
        host: str = self.cleaned_data["host"].lower().removesuffix(".")
        try:
            return host if _HOST_NAME.fullmatch(host) else str(ip_address(host))
        except ValueError:
            message = gettext("Give the name alone, such as mail.example.com. The port has a field of its own.")
            raise forms.ValidationError(message) from None

    def clean_authority(self) -> str:
        """The certificates alone, so that a private key that is pasted with them is not stored."""
        text = self.cleaned_data["authority"]
        certificates = "\n".join(_CERTIFICATE.findall(text)).replace("\r", "")
        try:
            if text:
                tls_context(certificates or text)
        except (ssl.SSLError, TypeError, ValueError):
            message = gettext("This is not a certificate in PEM form, which begins “-----BEGIN CERTIFICATE-----”.")
            raise forms.ValidationError(message) from None
        return certificates

    def clean_sender_address(self) -> str:
        return _one_address(self.cleaned_data["sender_address"])

    def clean_staff_addresses(self) -> str:
        return ", ".join(read_addresses(self.cleaned_data["staff_addresses"]))

    def clean_test_address(self) -> str:
        text = self.cleaned_data["test_address"]
        return _one_address(text) if text else ""

    def clean(self) -> None:
        if self.cleaned_data.get("password") and self.cleaned_data.get("username") == "":
            self.add_error("username", gettext("Give the user name that goes with the password."))


class MailForm(PlateauForm, forms.Form):
    once = forms.CharField(widget=forms.HiddenInput, initial=outbox.new_token, max_length=32)
    recipients = forms.CharField(
        label=_("To"), max_length=2000, help_text=_("One or more addresses, with commas between them.")
    )
    subject = forms.CharField(label=_("Subject"), max_length=500)
    body = forms.CharField(label=_("Text"), max_length=20_000, widget=forms.Textarea({"rows": 11}))
    attached = forms.TypedMultipleChoiceField(
        label=_("Certificates"),
        coerce=int,
        widget=forms.CheckboxSelectMultiple,
        error_messages={
            "required": _("Tick at least one certificate."),
            "invalid_choice": _(
                "A certificate was withdrawn or replaced while you had this page open. Check the ticks and the text."
            ),
        },
    )
    with_xml = forms.BooleanField(label=_("Attach the digital certificate (XML) beside each PDF"), required=False)

    def __init__(self, data: Any, draft: drafts.Draft) -> None:
        self.draft = draft
        mailed = drafts.already_mailed(draft.attached)
        every = [certificate.pk for certificate in draft.attached]
        initial = {
            "recipients": ", ".join(draft.recipients),
            "subject": draft.letter.subject,
            "body": draft.letter.body,
            "attached": [pk for pk in every if pk not in mailed] or every,
            "with_xml": draft.with_xml,
        }
        super().__init__(data, initial=initial)
        if not draft.attached:
            del self.fields["attached"], self.fields["with_xml"]
            return
        self.fields["body"].help_text = _("Plateau adds the list of the attached certificates below it.")
        choices = []
        for certificate in draft.attached:
            label = f"{certificate.number} · {certificate.item} {certificate.identification}"
            if certificate.pk in mailed:
                label += " · " + gettext("mailed before")
            choices.append((certificate.pk, label))
        self.fields["attached"].choices = choices  # type: ignore[attr-defined]

    def clean_recipients(self) -> list[str]:
        return read_addresses(self.cleaned_data["recipients"])

    def clean(self) -> None:
        if not self.draft.attached and "attached" in self.data:
            raise forms.ValidationError(
                gettext("The certificate was withdrawn while you had this page open. Cancel, and begin again.")
            )

    def edited(self) -> drafts.Draft:
        typed = self.cleaned_data
        return replace(
            self.draft,
            recipients=typed["recipients"],
            letter=Letter(one_line(typed["subject"]), typed["body"].replace("\r\n", "\n")),
            attached=[one for one in self.draft.attached if one.pk in typed["attached"]],
            with_xml=typed.get("with_xml", False),
        )
