from django import forms
from django.contrib.auth.forms import BaseUserCreationForm

from uncertainty_app.accounts.models import User
from uncertainty_app.common.forms import PlateauForm


class NewUserForm(PlateauForm, BaseUserCreationForm[User]):
    class Meta:
        model = User
        fields = ["full_name", "username", "role"]


class UserForm(PlateauForm, forms.ModelForm[User]):
    class Meta:
        model = User
        fields = ["full_name", "username", "role", "is_active"]
