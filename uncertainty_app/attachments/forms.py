from django import forms
from django.utils.translation import gettext_lazy as _

from uncertainty_app.attachments.limits import REASON_LENGTH
from uncertainty_app.attachments.models import Attachment
from uncertainty_app.common.forms import PlateauForm


class PhotoForm(PlateauForm, forms.ModelForm[Attachment]):
    class Meta:
        model = Attachment
        fields = ["in_certificate", "caption"]
        labels = {"in_certificate": _("Print this photo in the certificate")}
        help_texts = {"caption": _("It is printed under the photo. Write it in the language of the certificate.")}


class RemovalForm(PlateauForm, forms.Form):
    reason = forms.CharField(label=_("Reason"), max_length=REASON_LENGTH, required=False)
