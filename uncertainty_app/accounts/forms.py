from typing import Any

from django import forms
from django.contrib.auth.forms import BaseUserCreationForm, PasswordChangeForm
from django.utils.translation import gettext as _

from uncertainty_app.accounts.models import User
from uncertainty_app.common.forms import PlateauForm


class NewUserForm(PlateauForm, BaseUserCreationForm[User]):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        # Django puts the cursor in the user name, which is second here.
        self.fields["full_name"].widget.attrs["autofocus"] = self.fields["username"].widget.attrs.pop("autofocus")

    class Meta:
        model = User
        fields = ["full_name", "username", "role"]


class OwnPasswordForm(PasswordChangeForm):
    def clean_new_password1(self) -> str:
        password: str = self.cleaned_data["new_password1"]
        if password == self.cleaned_data.get("old_password"):
            raise forms.ValidationError(_("Choose a password that differs from the old one."), code="unchanged")
        return password


class UserForm(PlateauForm, forms.ModelForm[User]):
    class Meta:
        model = User
        fields = ["full_name", "username", "role", "is_active"]
