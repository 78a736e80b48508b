from django.urls import path
from rest_framework.routers import SimpleRouter

from inspections.imports import api, pages

urlpatterns = [
    path("imports/", pages.imports, name="imports"),
    path("imports/new/<slug:kind>/", pages.upload, name="imports-upload"),
    path("imports/<uuid:job>/", pages.detail, name="import"),
    path("imports/<uuid:job>/columns/", pages.columns, name="import-columns"),
    path("imports/<uuid:job>/bad-rows/", pages.bad_rows, name="import-bad-rows"),
    path("imports/<uuid:job>/take-back/", pages.take_back, name="import-take-back"),
    path("journal/books/", pages.books, name="books"),
    path("journal/books/<int:id>/file/", pages.book_file, name="books-file"),
]

router = SimpleRouter()
router.register("imports", api.Imports)
router.register("journals", api.JournalFiles, "journal-files")
api_patterns = router.urls
