from django.urls import path
from rest_framework.routers import SimpleRouter

from inspections.deadlines import api, pages

urlpatterns = [path("deadlines/", pages.deadlines, name="deadlines")]

router = SimpleRouter()
router.register("deadlines", api.Deadlines)
api_patterns = router.urls
