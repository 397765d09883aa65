"""Django's settings. All that an operator may change comes from the environment; docs/operations.md lists it."""

import os
from importlib.metadata import version
from typing import Any
from urllib.parse import urlsplit

import dj_database_url

from riskportal import environment, redis_tls
from riskportal.home import home, secret_key
from riskportal.services import addresses

HOME = home()
VERSION = version("riskportal")
DEBUG = os.environ.get("RISKPORTAL_DEBUG") == "1"
SECRET_KEY = os.environ.get("RISKPORTAL_SECRET_KEY") or secret_key()

# The address at which users reach the portal. Without it, the portal answers on loopback only.
PUBLIC_URL = environment.public_url()
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *filter(None, [urlsplit(PUBLIC_URL).hostname])]
CSRF_TRUSTED_ORIGINS = []
if PUBLIC_URL:
    CSRF_TRUSTED_ORIGINS.append(PUBLIC_URL)
if PUBLIC_URL.startswith("https://"):
    # TLS ends at a proxy, which must set this header itself and never pass on a caller's.
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_REDIRECT_EXEMPT = ["^healthz$", "^readyz$", "^metrics$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
# This check wants GDAL 3.9 against hostile spatial references. GeoDjango gets only WKB and our own SRIDs.
SILENCED_SYSTEM_CHECKS = ["gis.W001"]
SESSION_COOKIE_AGE = 12 * 3600
REQUESTS_PER_MINUTE = environment.number("RISKPORTAL_REQUESTS_PER_MINUTE", 3000, least=0)
WRITE_WAIT_SECONDS = environment.number("RISKPORTAL_WRITE_WAIT_SECONDS", 10, least=0.1)

INSTALLED_APPS = [
    "django.contrib.admin",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.contrib.gis",
    "django.contrib.postgres",
    "axes",
    "django_filters",
    "django_htmx",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "knox",
    "leaflet",
    "pgtrigger",
    "rest_framework",
    "assessments.accounts",
    "assessments.ledger",
    "assessments.register",
    "assessments.runs",
    "assessments.api",
    "assessments.web",
]
MIDDLEWARE = [
    "assessments.operations.middleware.observe",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "assessments.api.middleware.api_conventions",
    "django.middleware.http.ConditionalGetMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "assessments.web.middleware.whole_body",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "assessments.operations.middleware.limit_rate",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "assessments.web.middleware.web_conventions",
    "assessments.web.middleware.ExplainOutages",
    "assessments.operations.middleware.limit_lock_wait",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "riskportal.urls"
WSGI_APPLICATION = "riskportal.wsgi.application"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "assessments.web.context.site",
            ]
        },
    }
]

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("nl", "Nederlands")]
TIME_ZONE = "UTC"

# The background map, as a Leaflet tile template in Web Mercator. Empty turns it off.
MAP_TILES = os.environ.get(
    "RISKPORTAL_MAP_TILES", "https://service.pdok.nl/brt/achtergrondkaart/wmts/v2_0/grijs/EPSG:3857/{z}/{x}/{y}.png"
)
MAP_ATTRIBUTION = os.environ.get("RISKPORTAL_MAP_ATTRIBUTION", "Kadaster")

DATABASES = {
    "default": dj_database_url.parse(
        os.environ.get("DATABASE_URL") or addresses.database_url(),
        engine="django.contrib.gis.db.backends.postgis",
        conn_max_age=300,
        conn_health_checks=True,
    )
}
# The visibility rules give plans a high estimated cost, and compiling those takes longer than running them.
# The default cost of a random page is that of a spinning disk, and makes a list read whole tables for a few rows.
# A merge join reads both tables from their start, while the rows that a list asks for are often the latest.
_PLANNER = "-c jit=off -c random_page_cost=1.1 -c enable_mergejoin=off"
DATABASES["default"].setdefault("OPTIONS", {}).setdefault("options", _PLANNER)
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

SCRATCH_FOLDER = HOME / "scratch"
SCRATCH_FOLDER.mkdir(exist_ok=True)
FILE_UPLOAD_TEMP_DIR = SCRATCH_FOLDER
DATA_UPLOAD_MAX_MEMORY_SIZE = 32 * 2**20
DATA_UPLOAD_MAX_NUMBER_FIELDS = 50_000
STORAGES: dict[str, dict[str, Any]] = {
    "default": environment.file_store(),
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}
STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 12}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "/sign-in"
LOGIN_REDIRECT_URL = "/"
AXES_LOCKOUT_TEMPLATE = "web/locked_out.html"
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = 0.25  # hours
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_RESET_ON_SUCCESS = True
AXES_VERBOSE = False
REST_KNOX = {"AUTH_HEADER_PREFIX": "Bearer"}

OIDC_RP_CLIENT_ID = os.environ.get("RISKPORTAL_OIDC_CLIENT_ID")
OIDC_ENABLED = bool(OIDC_RP_CLIENT_ID)
if OIDC_ENABLED:
    AUTHENTICATION_BACKENDS.append("assessments.accounts.oidc.MemberBackend")
    _because = "RISKPORTAL_OIDC_CLIENT_ID is set"
    OIDC_RP_CLIENT_SECRET = environment.required("RISKPORTAL_OIDC_CLIENT_SECRET", _because)
    OIDC_OP_AUTHORIZATION_ENDPOINT = environment.required_url("RISKPORTAL_OIDC_AUTHORIZATION_URL", _because)
    OIDC_OP_TOKEN_ENDPOINT = environment.required_url("RISKPORTAL_OIDC_TOKEN_URL", _because)
    OIDC_OP_USER_ENDPOINT = environment.required_url("RISKPORTAL_OIDC_USERINFO_URL", _because)
    OIDC_OP_JWKS_ENDPOINT = environment.required_url("RISKPORTAL_OIDC_JWKS_URL", _because)
    OIDC_ISSUER = os.environ.get("RISKPORTAL_OIDC_ISSUER")
    OIDC_CALLBACK_CLASS = "assessments.web.views.oidc_callback.CallbackView"
    OIDC_TRUST_EMAIL = os.environ.get("RISKPORTAL_OIDC_TRUST_EMAIL") == "1"
    OIDC_RP_SIGN_ALGO = "RS256"
    OIDC_USE_PKCE = True
    OIDC_TIMEOUT = 10  # seconds
    LOGIN_REDIRECT_URL_FAILURE = LOGIN_URL

REST_FRAMEWORK = {
    "DEFAULT_THROTTLE_CLASSES": ["assessments.operations.rates.TokenThrottle"],
    "DEFAULT_AUTHENTICATION_CLASSES": ["assessments.api.authentication.BearerAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_PARSER_CLASSES": ["assessments.api.parsers.StrictJSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_FILTER_BACKENDS": ["assessments.api.filters.StrictFilterBackend"],
    "DEFAULT_PAGINATION_CLASS": "assessments.api.paging.Paging",
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "EXCEPTION_HANDLER": "assessments.api.problems.handle",
    "DEFAULT_METADATA_CLASS": None,  # The OpenAPI document describes the routes; OPTIONS does not.
    "URL_FORMAT_OVERRIDE": None,
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Riskportal",
    "DESCRIPTION": "Flood-risk and levee assessment for the Netherlands, in which every number can be traced.",
    "VERSION": VERSION,
    "OAS_VERSION": "3.1.0",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SERVE_INCLUDE_SCHEMA": False,
    "POSTPROCESSING_HOOKS": [
        f"assessments.api.openapi.{hook}" for hook in ("add_problems", "require_bodies", "type_ids", "add_plugins")
    ],
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"deepLinking": True, "validatorUrl": None},
}

REDIS_URL = redis_tls.with_verification(os.environ.get("REDIS_URL") or addresses.redis_url())
CELERY_BROKER_URL = REDIS_URL.replace("unix://", "redis+socket://", 1)
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_TRANSPORT_OPTIONS = {"socket_connect_timeout": 2, "socket_timeout": 10}
CELERY_WORKER_REDIRECT_STDOUTS = False
CELERY_TASK_DEFAULT_QUEUE = "small"
CELERY_TASK_IGNORE_RESULT = True
# A worker runs one job at a time, in a process of its own (see supervision), so it needs no pool.
CELERY_WORKER_POOL = "solo"
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_PREFETCH_MULTIPLIER = 1

JOB_SECONDS = {
    "small": environment.number("RISKPORTAL_SMALL_JOB_SECONDS", 900, least=1),
    "large": environment.number("RISKPORTAL_LARGE_JOB_SECONDS", 4 * 3600, least=1),
}
JOB_MEMORY_MB = environment.number("RISKPORTAL_JOB_MEMORY_MB", 4096, least=256)
JOB_LOST_SECONDS = environment.number("RISKPORTAL_JOB_LOST_SECONDS", 30, least=3)
JOB_ATTEMPTS = 3

# Commands stay quiet; the web server and the workers set this variable.
_EVENT_LEVEL = "WARNING"
if os.environ.get("RISKPORTAL_LOG_EVENTS") == "1":
    _EVENT_LEVEL = "INFO"
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"json": {"()": "assessments.common.logs.JsonFormatter"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "json"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "WARNING"},
        # Each request has its own line already.
        "django.request": {"level": "ERROR"},
        "riskportal": {"level": _EVENT_LEVEL},
    },
}
