from django.urls import path
from rest_framework.routers import SimpleRouter

from inspections.job_cards import api, pages

urlpatterns = [
    path("job-cards/", pages.job_cards, name="job-cards"),
    path("job-cards/edit/", pages.edit, name="job-cards-edit"),
]

router = SimpleRouter()
router.register("job-cards", api.JobCards)
api_patterns = router.urls
