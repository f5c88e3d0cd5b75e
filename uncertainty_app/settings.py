"""One settings module for both ways to run. docs/administrator/server.md lists the variables that choose."""

import atexit
import gc
from datetime import timedelta
from pathlib import Path

import django_stubs_ext
import environ

from uncertainty_app.data_folder import data_folder, secret_key
from uncertainty_app.environment import host_of, number, origin, postgresql, redis_url, time_zone

django_stubs_ext.monkeypatch()
# Most of what a process makes is its modules, which Python would search for garbage over and over, even at exit.
gc.set_threshold(10_000)
atexit.register(gc.freeze)

env = environ.Env()
PACKAGE_DIR = Path(__file__).resolve().parent
# The wheel carries templates, static files and docs inside the package; a checkout keeps them beside it.
ASSETS_DIR = PACKAGE_DIR if (PACKAGE_DIR / "templates").is_dir() else PACKAGE_DIR.parent
DATA_DIR = data_folder()

DEBUG = env.bool("PLATEAU_DEBUG", default=False)
SECRET_KEY = env.str("PLATEAU_SECRET_KEY", default="") or secret_key(DATA_DIR)
REDIS_URL = redis_url()

# The address at which people reach Plateau. It is printed in each certificate's QR code.
PUBLIC_URL = origin(env.str("PLATEAU_URL", default="") or "http://127.0.0.1:8000")
ALLOWED_HOSTS = ["127.0.0.1", "localhost", "[::1]", host_of(PUBLIC_URL)]
ALLOWED_HOSTS += env.str("PLATEAU_HOSTS", default="").replace(",", " ").split()
CSRF_TRUSTED_ORIGINS = [PUBLIC_URL]

# Plateau does not speak TLS itself, so an https address means that a proxy stands in front.
HTTPS = PUBLIC_URL.startswith("https://")
PROXIES = int(number("PLATEAU_PROXIES", 1 if HTTPS else 0, least=0))
if HTTPS:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_SSL_HOST = PUBLIC_URL.removeprefix("https://")
    SECURE_REDIRECT_EXEMPT = [r"^healthz$"]
    # Under a year, so the name cannot be put on the browsers' lasting preload list without its owner's say.
    SECURE_HSTS_SECONDS = 180 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

INSTALLED_APPS = [
    "django.contrib.admin.apps.SimpleAdminConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "axes",
    "bootstrap",
    "crispy_bootstrap5",
    "crispy_forms",
    "django_filters",
    "django_htmx",
    "django_tables2",
    "ninja",
    "simple_history",
    "uncertainty_app.home",
    "uncertainty_app.api",
    "uncertainty_app.imports",
    "uncertainty_app.manual",
    "uncertainty_app.batches",
    "uncertainty_app.mail",
    "uncertainty_app.search",
    "uncertainty_app.labels",
    "uncertainty_app.jobs",
    "uncertainty_app.certificates",
    "uncertainty_app.calibrations",
    "uncertainty_app.attachments",
    "uncertainty_app.ledger",
    "uncertainty_app.procedures",
    "uncertainty_app.budgets",
    "uncertainty_app.presentation",
    "uncertainty_app.registry",
    "uncertainty_app.renderings",
    "uncertainty_app.accounts",
    "uncertainty_app.common",
    "calculations",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "uncertainty_app.common.characters.marking_middleware",  # inside CommonMiddleware, which counts the bytes
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "uncertainty_app.accounts.access.SignInRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "uncertainty_app.common.errors.RefusedMiddleware",
    "axes.middleware.AxesMiddleware",
]

WSGI_APPLICATION = "uncertainty_app.wsgi.application"
ROOT_URLCONF = "uncertainty_app.urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
        },
    }
]

if env.str("DATABASE_URL", default=""):
    DATABASES = {"default": {**postgresql(), "CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}}
else:
    DATABASES = {
        "default": {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": DATA_DIR / "plateau.sqlite3",
            "OPTIONS": {
                # A writer queues for the lock at the start, where waiting is safe, instead of failing half-way.
                "transaction_mode": "IMMEDIATE",
                "timeout": 30,
                "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
            },
        }
    }
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

RUNS_PER_USER = int(number("PLATEAU_RUNS_PER_USER", 1000, least=1))
RUN_TIME_LIMIT_SECONDS = number("PLATEAU_RUN_TIME_LIMIT", 600, least=1)
RUN_SILENCE_SECONDS = number("PLATEAU_RUN_SILENCE", 15, least=2)  # with no heartbeat for so long, it is presumed dead
RUN_SWEEP_SECONDS = RUN_SILENCE_SECONDS / 4
THREADS_PER_RUN = int(number("PLATEAU_THREADS_PER_RUN", 0, least=0)) or None

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]
LOGIN_URL = "accounts:sign_in"
LOGIN_REDIRECT_URL = "home:home"
LOGOUT_REDIRECT_URL = LOGIN_URL
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_ON_SUCCESS = True
AXES_LOCKOUT_TEMPLATE = "accounts/locked.html"
# By name as well as address: on a laboratory PC or behind a proxy everyone has the same address.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_CLIENT_IP_CALLABLE = "uncertainty_app.proxy.client_address"
AXES_VERBOSE = False
AXES_USERNAME_CALLABLE = "uncertainty_app.accounts.lockout.counted_name"
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False  # or the lock would never end while someone keeps trying
AXES_SENSITIVE_PARAMETERS = ["username"]  # kept out of the log, as people type their password there by mistake

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "img-src": ["'self'", "data:"],  # Bootstrap draws its controls with data: images
        "object-src": ["'none'"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
    }
}
# A 500-input budget or a long calibration grid is one form.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 20_000
DATA_UPLOAD_MAX_MEMORY_SIZE = 32 * 1024 * 1024

LANGUAGE_CODE = "en-gb"
LOCALE_PATHS = [PACKAGE_DIR / "locale"]
FORMAT_MODULE_PATH = "uncertainty_app.common.formats"
TIME_ZONE = time_zone()
USE_TZ = True

STATIC_URL = "static/"
STATICFILES_DIRS = [ASSETS_DIR / "static"]
# Served from where they are installed, so that there is no collectstatic step to forget.
WHITENOISE_USE_FINDERS = True

CRISPY_ALLOWED_TEMPLATE_PACKS = CRISPY_TEMPLATE_PACK = "bootstrap5"
DJANGO_TABLES2_TEMPLATE = "common/table.html"
SIMPLE_HISTORY_HISTORY_CHANGE_REASON_USE_TEXT_FIELD = True

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "{asctime} {levelname} {name} {message}", "style": "{"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "loggers": {"waitress.queue": {"level": "ERROR"}},  # it warns whenever a request waits its turn
    "root": {"handlers": ["console"], "level": "WARNING"},
}
