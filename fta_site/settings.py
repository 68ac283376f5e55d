"""One settings file, fed by the environment. docs/operations.md lists the variables."""

import secrets
from datetime import timedelta
from pathlib import Path
from urllib.parse import urlsplit
from zoneinfo import ZoneInfo

import environ
import psutil
from django.core.exceptions import ImproperlyConfigured
from django.http.request import split_domain_port
from tzlocal import get_localzone_name

from fta_site.api.settings import REST_FRAMEWORK, SPECTACULAR_SETTINGS  # noqa: F401
from fta_site.serving.installation import data_file, data_folder, number, remembered, site_address
from fta_site.single_sign_on.configuration import provider_from_environment

env = environ.Env()
BASE_DIR = Path(__file__).resolve().parent.parent
DATA_DIR = data_folder()

DEBUG = False
SECRET_KEY = env.str("WEAKLINK_SECRET_KEY", "") or remembered("secret-key", lambda: secrets.token_urlsafe(50))

# Where users reach the site, for links that leave it. Where it is empty, use the address of the request.
PUBLIC_URL = site_address("WEAKLINK_URL")
_hosts = [urlsplit(PUBLIC_URL).netloc, *env.list("WEAKLINK_HOSTS", default=[])]
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]"]
ALLOWED_HOSTS += [split_domain_port(host.strip())[0] or host.strip() for host in _hosts if host]
CSRF_TRUSTED_ORIGINS = [PUBLIC_URL] if PUBLIC_URL else []

_https = PUBLIC_URL.startswith("https:")
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = _https
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = _https
SECURE_HSTS_SECONDS = 365 * 24 * 3600 if _https else 0
SECURE_SSL_HOST = urlsplit(PUBLIC_URL).netloc or None
SECURE_REDIRECT_EXEMPT = ["^healthz$"]
# The one address whose X-Forwarded-For and X-Forwarded-Proto are believed.
TRUSTED_PROXY = env.str("WEAKLINK_PROXY", "") or ("127.0.0.1" if _https else "")

MOST_REQUEST_BYTES = 210_000_000  # a little above the largest file that any form takes
DATA_UPLOAD_MAX_MEMORY_SIZE = 20_000_000
DATA_UPLOAD_MAX_NUMBER_FIELDS = 20_000
MOST_REQUESTS_A_MINUTE = int(number("WEAKLINK_REQUESTS_A_MINUTE", 3000, least=0))
CACHES = {"default": {"BACKEND": "django.core.cache.backends.locmem.LocMemCache", "OPTIONS": {"MAX_ENTRIES": 50_000}}}

EMAIL_ENABLED = bool(env.str("EMAIL_URL", ""))
if EMAIL_ENABLED:
    if env.str("EMAIL_URL").partition("://")[0] not in env.EMAIL_SCHEMES:
        raise ImproperlyConfigured("EMAIL_URL must look like smtp+tls://user:password@host:587.")
    globals().update(env.email_url("EMAIL_URL"))
EMAIL_TIMEOUT = 20
DEFAULT_FROM_EMAIL = env.str("DEFAULT_FROM_EMAIL", "") or f"weaklink@{urlsplit(PUBLIC_URL).hostname or 'localhost'}"

# Kept from the first start, so that records stay on their dates if the machine's zone changes.
TIME_ZONE = env.str("WEAKLINK_TIME_ZONE", "") or remembered("time-zone", lambda: get_localzone_name() or "UTC")
try:
    ZoneInfo(TIME_ZONE)
except (KeyError, OSError, ValueError):
    raise ImproperlyConfigured(f"WEAKLINK_TIME_ZONE must look like Europe/Oslo, and is {TIME_ZONE!r}.") from None
USE_TZ = True
USE_I18N = False

INSTALLED_APPS = [
    "fta_site",
    "analysis",
    "surveys",
    "equipment",
    "django.contrib.admin.apps.SimpleAdminConfig",  # it has no pages here, but released databases hold its log
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
    "bootstrap",
    "django_filters",
    "django_htmx",
    "django_q",
    "drf_spectacular_sidecar",
    "simple_history",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "fta_site.middleware.guard_headers",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "fta_site.middleware.limit_requests",
    "django.middleware.common.CommonMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "equipment.common.access.AccessMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "simple_history.middleware.HistoryRequestMiddleware",
    "axes.middleware.AxesMiddleware",
    "fta_site.middleware.NameTheCause",
]
ROOT_URLCONF = "fta_site.urls"
FORM_RENDERER = "equipment.common.form_style.Renderer"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [BASE_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": ["equipment.templatetags.weaklink", "django.templatetags.static"],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "equipment.common.access.abilities",
            ],
        },
    }
]
STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True

_url = env.str("DATABASE_URL", "")
if _url and _url.partition("://")[0] not in ("postgres", "postgresql", "sqlite"):
    raise ImproperlyConfigured("DATABASE_URL must look like postgres://user:password@host/name.")
DATABASES: dict[str, dict] = {
    "default": env.db_url_config(_url)
    if _url
    else {"ENGINE": "django.db.backends.sqlite3", "NAME": str(data_file("weaklink.sqlite3"))}
}
DATABASES["default"].update(CONN_MAX_AGE=600, CONN_HEALTH_CHECKS=True)
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # A transaction that starts by reading cannot wait for the write lock later, so each takes it at once.
    DATABASES["default"]["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 120,
        "init_command": "PRAGMA journal_mode=WAL",
    }
else:
    DATABASES["default"].setdefault("OPTIONS", {}).setdefault("connect_timeout", 10)
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

AUTH_USER_MODEL = "equipment.User"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
OIDC_PROVIDER = provider_from_environment()
PASSWORD_RESET_TIMEOUT = 2 * 3600
LOGIN_URL = "login"
LOGIN_REDIRECT_URL = "home"
LOGOUT_REDIRECT_URL = "login"
# A whole plant may stand behind one address, so an address alone is never locked.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_FAILURE_LIMIT = 6
AXES_COOLOFF_TIME = timedelta(minutes=10)
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_CLIENT_IP_CALLABLE = "equipment.common.rate_limit.client_address"
AXES_DISABLE_ACCESS_LOG = True
AXES_ENABLE_ADMIN = False
AXES_ENABLE_RETRY_AFTER_HEADER = True
AXES_SENSITIVE_PARAMETERS = ["username", "next"]  # people type their password there
AXES_VERBOSE = False
AXES_LOCKOUT_TEMPLATE = "fta_site/accounts/locked_out.html"

SIMPLE_HISTORY_HISTORY_CHANGE_REASON_USE_TEXT_FIELD = True

WORKERS = int(number("WEAKLINK_WORKERS", 2, least=0))
JOB_SECONDS = number("WEAKLINK_JOB_SECONDS", 3600, least=0.1)
JOB_MEGABYTES = number("WEAKLINK_JOB_MEGABYTES", psutil.virtual_memory().total // 2_000_000, least=1)
HEARTBEAT_SECONDS = number("WEAKLINK_HEARTBEAT_SECONDS", 2, least=0.05)
# equipment.jobs keeps the limits, repeats and schedules itself, so django-q2's own are set never to come first.
Q_CLUSTER = {
    "name": "weaklink",
    "orm": "default",
    "workers": WORKERS or 1,
    "timeout": int(JOB_SECONDS) + 600,
    "retry": int(JOB_SECONDS) + 1200,
    "ack_failures": True,
    "save_limit": -1,
    "recycle": 0,
    "scheduler": False,
    "catch_up": False,
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "private": {"class": "fta_site.serving.logs.Formatter", "format": "%(asctime)s %(levelname)s %(message)s"}
    },
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "private"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {"django": {"level": "WARNING"}, "waitress.queue": {"level": "ERROR"}},
}
