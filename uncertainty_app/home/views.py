from django.http import HttpResponse
from django.shortcuts import render

from uncertainty_app.accounts.access import Role, UserRequest, requires


@requires(Role.VIEWER)
def home(request: UserRequest) -> HttpResponse:
    return render(request, "base.html")
