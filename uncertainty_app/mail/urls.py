from django.urls import path

from uncertainty_app.mail.views import outbox, setting_up, writing

app_name = "mail"
urlpatterns = [
    path("", outbox.mail_list, name="outbox"),
    path("retry/", outbox.retry_all, name="retry_all"),
    path("<int:pk>/", outbox.detail, name="detail"),
    path("<int:pk>/state/", outbox.state, name="state"),
    path("<int:pk>/retry/", outbox.retry, name="retry"),
    path("<int:pk>/cancel/", outbox.cancel, name="cancel"),
    path("jobs/<int:pk>/", writing.for_job, name="for_job"),
    path("certificates/<int:pk>/", writing.for_certificate, name="for_certificate"),
    path("settings/", setting_up.server_settings, name="settings"),
    path("settings/resume/", setting_up.resume, name="resume"),
]
