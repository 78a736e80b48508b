from django.urls import include, path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView

from escalators import urls as escalators
from inspections.acts import urls as acts
from inspections.administration import urls as administration
from inspections.api import urls as api
from inspections.approvals import urls as approvals
from inspections.assets import urls as assets
from inspections.attachments import urls as attachments
from inspections.duty import urls as duty
from inspections.imports import urls as imports
from inspections.job_cards import urls as job_cards
from inspections.logins import urls as logins
from inspections.logins.pages import log_in
from inspections.mileage import urls as mileage
from inspections.offline import urls as offline
from inspections.overview import urls as overview
from inspections.pages import urls as pages
from inspections.planning import urls as planning
from inspections.printouts import urls as printouts
from inspections.procedures import urls as procedures
from inspections.readiness import urls as readiness
from inspections.repairs import urls as repairs
from inspections.rule_changes import urls as rule_changes
from inspections.web import error_pages
from inspections.work_orders import urls as work_orders
from metro import guide, health, home, metrics
from metro.demo import pages as demo
from metro.reliability import urls as reliability
from metro.search.page import search
from rollingstock import urls as rollingstock
from track import urls as track

# Each has pages in `urlpatterns`, routes of the API in `api_patterns`, or both.
APPS = (
    logins,
    approvals,
    readiness,
    job_cards,
    procedures,
    mileage,
    assets,
    repairs,
    rule_changes,
    attachments,
    acts,
    printouts,
    work_orders,
    planning,
    duty,
    imports,
    offline,
    administration,
    overview,
    pages,
    api,
    rollingstock,
    track,
    escalators,
    reliability,
)

api_patterns = [
    path(
        "",
        SpectacularSwaggerSplitView.as_view(url_name="api:schema", template_name="api.html"),
        name="docs",
    ),
    path("schema/", SpectacularAPIView.as_view(), name="schema"),
    *(pattern for app in APPS for pattern in getattr(app, "api_patterns", ())),
]

urlpatterns = [
    path("", home.home, name="home"),
    path("login/", log_in, demo.LOGINS, name="login"),
    path("search/", search, name="search"),
    path("guide/", guide.guide, name="guide"),
    path("demo/mail/", demo.mail, name="demo-mail"),
    path("demo/recording.csv", demo.recording, name="demo-recording"),
    path("healthz", health.health),
    path("metrics", metrics.metrics),
    path("api/v1/", include((api_patterns, "api"))),
    *(pattern for app in APPS for pattern in getattr(app, "urlpatterns", ())),
]

handler400 = error_pages.bad_request
handler404 = error_pages.not_found
handler500 = error_pages.server_error
