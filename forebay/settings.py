"""One set of settings for an office computer and for a server. The environment tells them apart."""

import os
from datetime import timedelta
from importlib.resources import files
from pathlib import Path

import dj_database_url
import django_stubs_ext

from core import languages
from forebay.folders import data_folder, stored_secret

django_stubs_ext.monkeypatch()


def _listed(name: str) -> list[str]:
    return os.environ.get(name, "").replace(",", " ").split()


DEMO = os.environ.get("FOREBAY_DEMO") == "1"
DEBUG = os.environ.get("FOREBAY_DEBUG") == "1"
DATA_DIR = data_folder(DEMO)
SECRET_KEY = os.environ.get("FOREBAY_SECRET_KEY") or stored_secret(DATA_DIR / "secret-key")

# The demo ignores a server's database and queue, which hold real records.
DATABASE_URL = "" if DEMO else os.environ.get("DATABASE_URL", "")
REDIS_URL = "" if DEMO else os.environ.get("REDIS_URL", "")

# A wheel carries templates/ and static/ inside this package; a checkout has them beside it.
_PACKAGE = Path(__file__).resolve().parent
ASSETS_DIR = _PACKAGE if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent

INSTALLED_APPS = [
    "analysis",
    "records",
    "pumps",
    "districts",
    "core",
    "axes",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "django_filters",
    "django_htmx",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "js_lib_leaflet",
    "rest_framework",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "districts.access.DistrictMiddleware",
    "districts.submissions.middleware.SaveOnceMiddleware",
    "core.web.downloads.TableDownloadMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "forebay.urls"
WSGI_APPLICATION = "forebay.wsgi.application"

DATABASES: dict[str, dict[str, object]]
if DATABASE_URL:
    DATABASES = {
        "default": {**dj_database_url.parse(DATABASE_URL, conn_max_age=60, conn_health_checks=True)}
    }
else:
    DATABASES = {
        "default": {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": DATA_DIR / "forebay.sqlite3",
            "CONN_MAX_AGE": 600,  # A new connection reads the whole schema again.
            # Writers queue for the one lock from the start, rather than failing halfway through.
            "OPTIONS": {
                "init_command": "PRAGMA journal_mode=WAL",
                "transaction_mode": "IMMEDIATE",
                "timeout": 30,
            },
        }
    }
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": ["core.templatetags.figures", "districts.templatetags.district"],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "forebay.navigation.navigation",
            ],
        },
    }
]
FORM_RENDERER = "core.web.forms.Renderer"
PDF_TEMPLATE = ASSETS_DIR / "templates" / "core" / "document.typ"

# A drop may hold a file for every month, and its review has a field for every column of each.
DATA_UPLOAD_MAX_NUMBER_FILES = 500
DATA_UPLOAD_MAX_NUMBER_FIELDS = 20_000

STATIC_URL = "/static/"
STATIC_ROOT = DATA_DIR / "static"
STATICFILES_DIRS = [ASSETS_DIR / "static", ("plotly", str(files("plotly") / "package_data"))]
STORAGES = {"staticfiles": {"BACKEND": "whitenoise.storage.CompressedStaticFilesStorage"}}

AUTH_USER_MODEL = "districts.User"
LOGIN_URL = "sign-in"
LOGIN_REDIRECT_URL = LOGOUT_REDIRECT_URL = "home"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
# Browsers share cookies between ports, so the demo's must not replace the real ones.
SESSION_COOKIE_NAME = "forebay_demo" if DEMO else "forebay"

PASSWORD_BACKEND = "django.contrib.auth.backends.ModelBackend"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", PASSWORD_BACKEND]
# By name and address together, so that a stranger's guesses do not lock the real person out.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_RESET_ON_SUCCESS = AXES_DISABLE_ACCESS_LOG = True
AXES_CLIENT_IP_CALLABLE = "districts.people.throttling.client_address"
AXES_LOCKOUT_TEMPLATE = "districts/people/locked_out.html"

PUBLIC_HOSTS = _listed("FOREBAY_HOSTS")
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *PUBLIC_HOSTS]
HTTPS = os.environ.get("FOREBAY_HTTPS") == "1"
if HTTPS:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = True
    SECURE_REDIRECT_EXEMPT = ["^healthz$"]
    SECURE_HSTS_SECONDS = 180 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "script-src": ["'self'"],
        "object-src": ["'none'"],
        "style-src": ["'self'", "'unsafe-inline'"],  # Plotly styles its charts inline.
        "img-src": ["'self'", "data:", "blob:"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
    }
}

EMAIL_HOST = "" if DEMO else os.environ.get("FOREBAY_MAIL_HOST", "")
EMAIL_PORT = int(os.environ.get("FOREBAY_MAIL_PORT") or 587)
EMAIL_HOST_USER = os.environ.get("FOREBAY_MAIL_USER", "")
EMAIL_HOST_PASSWORD = os.environ.get("FOREBAY_MAIL_PASSWORD", "")
DEFAULT_FROM_EMAIL = os.environ.get("FOREBAY_MAIL_FROM") or EMAIL_HOST_USER
EMAIL_USE_SSL = EMAIL_PORT == 465
EMAIL_USE_TLS = bool(EMAIL_HOST_USER) and not EMAIL_USE_SSL
EMAIL_TIMEOUT = 15
# A mailed link takes its host from the request, which anyone could forge were any host allowed.
CAN_MAIL = bool(EMAIL_HOST) and "*" not in ALLOWED_HOSTS

TIME_ZONE = "UTC"
# No middleware chooses a language. The few pages that are translated ask for their reader's.
USE_I18N = True
LOCALE_PATHS = languages.CATALOGUES

CELERY_BROKER_URL = REDIS_URL or "memory://localhost/"
_REDIS_OPTIONS = {
    # A page must not wait for a Redis that is down or hangs. Workers wait for it without end.
    "max_retries": 0,
    "socket_connect_timeout": 2,
    "socket_timeout": 5,
    # With this on, a kombu 5.7 worker that loses Redis in mid-job crashes as it hands the message
    # back. Redis need not keep a copy: a job that goes silent is sent again from the database.
    "ack_emulation": False,
}
CELERY_BROKER_TRANSPORT_OPTIONS = _REDIS_OPTIONS if REDIS_URL else {"polling_interval": 0.1}
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TASK_DEFAULT_QUEUE = os.environ.get("FOREBAY_QUEUE", "forebay")
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_ACKS_LATE = True
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_WORKER_ENABLE_REMOTE_CONTROL = bool(REDIS_URL)
# Loading the URLs declares every register and kind of job.
CELERY_IMPORTS = [ROOT_URLCONF, "districts.jobs.reviving"]
JOB_SILENCE_S = int(os.environ.get("FOREBAY_JOB_SILENCE_S", "60"))

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "districts.api.authentication.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["districts.api.permissions.InDistrict"],
    "DEFAULT_PAGINATION_CLASS": "districts.api.paging.Paging",
    "DEFAULT_PARSER_CLASSES": ["rest_framework.parsers.JSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "EXCEPTION_HANDLER": "districts.api.errors.handle",
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Forebay",
    "DESCRIPTION": "A district's records and jobs. A value's name ends in its unit.",
    "VERSION": "1",
    "OAS_VERSION": "3.1.0",
    "SCHEMA_PATH_PREFIX": r"/api/v1(/districts/\{district\})?",
    "SERVE_INCLUDE_SCHEMA": False,
    "COMPONENT_SPLIT_REQUEST": True,
    "POSTPROCESSING_HOOKS": [],
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {"django.request": {"level": "ERROR"}, "waitress.queue": {"level": "ERROR"}},
}
