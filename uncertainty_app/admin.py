"""The Django admin: a second door to the review of budgets, for reviewers and administrators."""

from django.contrib import admin

site = admin.AdminSite()
