"""Settings, all from the environment. docs/running.md lists the variables."""

from datetime import timedelta
from pathlib import Path
from urllib.parse import urlsplit

import environ
from django.utils.functional import SimpleLazyObject

from inspections.keys import read_key
from metro.worker_settings import *  # noqa: F403

env = environ.Env()
PACKAGE_DIR = Path(__file__).resolve().parent
DATA_DIR = Path(env.str("METRO_DATA_DIR", "") or "metro-data").expanduser().resolve()

SECRET_KEY_FILE = DATA_DIR / "keys" / "secret"
# Read when it is first needed, since a new metro has none until it is set up.
SECRET_KEY = env.str("METRO_SECRET_KEY", "") or SimpleLazyObject(lambda: read_key(SECRET_KEY_FILE))
DEBUG = False

# The address in mailed links and in the QR codes of acts.
METRO_URL = (env.str("METRO_URL", "") or "http://127.0.0.1:8000").rstrip("/")
ALLOWED_HOSTS = ["127.0.0.1", "localhost", "[::1]", urlsplit(METRO_URL).hostname or ""]
CSRF_TRUSTED_ORIGINS = [METRO_URL]
# We speak plain HTTP, so an https address means that a proxy stands in front.
IS_HTTPS = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = METRO_URL.startswith("https:")
METRO_PROXIES = env.int("METRO_PROXIES", int(IS_HTTPS))
if IS_HTTPS:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT, SECURE_SSL_HOST = True, urlsplit(METRO_URL).netloc
    SECURE_REDIRECT_EXEMPT = ["^healthz$", "^metrics$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
# Longer than a night in a tunnel, so that a phone can send its queue when it comes out.
METRO_IDLE_MINUTES = env.int("METRO_IDLE_MINUTES", 240)
PASSWORD_RESET_TIMEOUT = 3600
METRO_REQUESTS_PER_MINUTE = env.int("METRO_REQUESTS_PER_MINUTE", 1200)

INSTALLED_APPS = [
    "metro",
    "rollingstock",
    "track",
    "escalators",
    "inspections.register",
    "inspections.web",
    "inspections.mail",
    "inspections.logins",
    "inspections.journal",
    "inspections.deadlines",
    "inspections.defects",
    "inspections.readiness",
    "inspections.approvals",
    "inspections.job_cards",
    "inspections.procedures",
    "inspections.mileage",
    "inspections.assets",
    "inspections.repairs",
    "inspections.rule_changes",
    "inspections.attachments",
    "inspections.acts",
    "inspections.printouts",
    "inspections.work_orders",
    "inspections.planning",
    "inspections.duty",
    "inspections.imports",
    "inspections.import_kinds",
    "inspections.notifications",
    "inspections.audit",
    "inspections.overview",
    "inspections.pages",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django_filters",
    "django_htmx",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
]

MIDDLEWARE = [
    "metro.logs.RequestLog",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "inspections.logins.guards.Guards",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "inspections.web.middleware.MetroMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
]

ROOT_URLCONF = "metro.urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        # A wheel carries the templates inside the package; a checkout has them beside it.
        "DIRS": [
            next(d for d in (PACKAGE_DIR, PACKAGE_DIR.parent) if (d / "templates").is_dir())
            / "templates"
        ],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": ["django.templatetags.i18n", "inspections.web.templatetags.metro"],
            "context_processors": [
                "django.template.context_processors.request",
                "django.template.context_processors.i18n",
                "django.contrib.messages.context_processors.messages",
                "metro.navigation.navigation",
            ],
        },
    }
]

if env.str("DATABASE_URL", ""):
    DATABASES = {"default": env.db("DATABASE_URL")}
else:
    DATABASES = {
        "default": {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_DIR / "metro.sqlite3"}
    }
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    DATABASES["default"]["OPTIONS"] = {
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
        # SQLite has no row locks, so a writer takes the one lock before its first read.
        "transaction_mode": "IMMEDIATE",
        "timeout": 30,  # while opening; inspections/database/limits.py then sets its own
    }
else:
    DATABASES["default"]["OPTIONS"] = {
        "connect_timeout": 5,
        # A process that is cut off from the server gives up, whether it sends or awaits a reply.
        "tcp_user_timeout": 20_000,
        "keepalives_idle": 10,
        "keepalives_interval": 5,
        "keepalives_count": 2,
        **DATABASES["default"].get("OPTIONS", {}),
        # READ COMMITTED, whatever the server's default: a write must see what it waited for.
        "isolation_level": 2,
    }
# Checked before each request, so that one which a restart has cut is opened anew.
DATABASES["default"] |= {"CONN_MAX_AGE": 600, "CONN_HEALTH_CHECKS": True}
# Off for a pooler that works by transaction, where nothing may outlive one on the server.
METRO_PREPARED_QUERIES = env.bool("METRO_PREPARED_QUERIES", True)
if not METRO_PREPARED_QUERIES:
    DATABASES["default"]["DISABLE_SERVER_SIDE_CURSORS"] = True
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

AUTH_USER_MODEL = "register.Person"
PASSWORD_HASHERS = [
    "inspections.register.hashers.Argon2idHasher",
    "django.contrib.auth.hashers.PBKDF2PasswordHasher",  # release 0.1.0's; replaced on use
]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("MinimumLength", "CommonPassword", "NumericPassword")
]
# Directory login, which is off without an issuer.
METRO_OIDC_ISSUER = env.str("METRO_OIDC_ISSUER", "")
METRO_OIDC_CLIENT_ID = env.str("METRO_OIDC_CLIENT_ID", "")
METRO_OIDC_CLIENT_SECRET = env.str("METRO_OIDC_CLIENT_SECRET", "")
METRO_OIDC_CLAIM = env.str("METRO_OIDC_CLAIM", "") or "preferred_username"
METRO_OIDC_CA = env.str("METRO_OIDC_CA", "")
LOGIN_URL = LOGOUT_REDIRECT_URL = "login"
CSRF_FAILURE_VIEW = "inspections.web.error_pages.stale_form"

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("ru", "Русский"), ("uk", "Українська")]
LOCALE_PATHS = [PACKAGE_DIR / "locale"]
TIME_ZONE = "UTC"  # the metro's own zone is in the database

STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True  # so that there is no collectstatic step
MEDIA_ROOT = DATA_DIR / "files"
DATA_UPLOAD_MAX_NUMBER_FIELDS = 20_000  # the layout of a long track is one form

MAIL_DIR = DATA_DIR / "mail"
EMAIL_BACKEND = "inspections.mail.folder.MailFolderBackend"
if env.str("EMAIL_URL", ""):
    globals().update(env.email("EMAIL_URL"))
EMAIL_TIMEOUT = 20
EMAIL_USE_LOCALTIME = True  # or the Date header would name no zone
DEFAULT_FROM_EMAIL = env.str("METRO_MAIL_FROM", "") or "metro@localhost"
# The first wait before mail or an act is tried again.
METRO_RETRY = timedelta(seconds=env.int("METRO_RETRY_SECONDS", 120))

CHECKPOINT_KEY = DATA_DIR / "keys" / "checkpoint"
CHECKPOINT_DIR = DATA_DIR / "checkpoints"
CHECKPOINT_COPIES = Path(copies) if (copies := env.str("METRO_CHECKPOINT_COPIES", "")) else None

BACKUP_DIR = Path(env.str("METRO_BACKUP_DIR", "") or DATA_DIR / "backups")
# A backup older than this is stale. 0 is for those who back up by other means.
METRO_BACKUP_HOURS = env.int("METRO_BACKUP_HOURS", 26)
METRO_METRICS_TOKEN = env.str("METRO_METRICS_TOKEN", "")

if env.str("REDIS_URL", ""):
    CELERY_BROKER_URL = env.str("REDIS_URL")
    CELERY_BROKER_TRANSPORT_OPTIONS = {
        "global_keyprefix": env.str("METRO_REDIS_PREFIX", "metro:"),
        "socket_connect_timeout": 2,
        "socket_timeout": 10,
        "socket_keepalive": True,
    }
else:
    BROKER_DIR = DATA_DIR / "broker"
    CELERY_BROKER_URL = "filesystem://localhost"
    CELERY_BROKER_TRANSPORT = "metro.broker:Transport"
    CELERY_BROKER_TRANSPORT_OPTIONS = {
        "data_folder_in": str(BROKER_DIR / "messages"),
        "data_folder_out": str(BROKER_DIR / "messages"),
        "control_folder": str(BROKER_DIR / "control"),
    }

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "inspections.logins.tokens.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_PARSER_CLASSES": ["inspections.web.json.ExactJSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["inspections.web.json.QuickJSONRenderer"],
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_PAGINATION_CLASS": "inspections.web.json.Paging",
    "DEFAULT_SCHEMA_CLASS": "inspections.api.openapi.Schema",
    "EXCEPTION_HANDLER": "inspections.api.errors.handle",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Metro Records API",
    "DESCRIPTION": "Get a token from `POST /api/v1/tokens/` and send it as "
    "`Authorization: Bearer TOKEN`. Decimals are strings, and times carry the metro's offset.",
    "VERSION": "1",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "COMPONENT_SPLIT_REQUEST": True,
    "SERVE_INCLUDE_SCHEMA": False,
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"validatorUrl": None, "docExpansion": "none"},
    "POSTPROCESSING_HOOKS": [],
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"()": "metro.logs.Formatter"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "metro": {"level": "INFO" if env.bool("METRO_LOG_REQUESTS", False) else "WARNING"},
        "django": {"handlers": [], "level": "ERROR"},
        "fontTools": {"level": "ERROR"},
    },
}
