from django.urls import path
from rest_framework.routers import SimpleRouter

from inspections.offline import api, pages

urlpatterns = [
    path("app/", pages.app, name="app"),
    path("worker.js", pages.worker, name="app-worker"),
    path("assets/tags/", pages.tags, name="tags"),
]

router = SimpleRouter()
router.register("offline", api.Offline, "offline")
api_patterns = router.urls
