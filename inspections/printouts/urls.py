from django.urls import path
from rest_framework.routers import SimpleRouter

from inspections.printouts import api, pages

urlpatterns = [
    path("assets/<int:id>/print/", pages.passport, name="asset-print"),
    path("journal/print/", pages.book, name="book-print"),
    path("printouts/<uuid:printout>/", pages.printout, name="printout"),
    path("printouts/<uuid:printout>/pdf/", pages.pdf, name="printout-pdf"),
]

router = SimpleRouter()
router.register("printouts", api.Printouts)
api_patterns = router.urls
