from django.urls import path
from rest_framework.routers import SimpleRouter

from rollingstock import api, pages

urlpatterns = [
    path("board/", pages.board, name="board"),
    path("trains/<int:id>/release/", pages.release, name="train-release"),
]

router = SimpleRouter()
router.register("trains", api.Trains, "train")
router.register("releases", api.Releases)
api_patterns = router.urls
