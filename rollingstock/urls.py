from django.urls import path
from rest_framework.routers import SimpleRouter

from rollingstock.api import views as api
from rollingstock.pages import board, fleet, releases, releasing, remarks, wear

urlpatterns = [
    path("board/", board.board, name="board"),
    path("trains/<int:id>/release/", releasing.release, name="train-release"),
    path("trains/<int:id>/accept/", releasing.accept, name="train-accept"),
    path("releases/", releases.releases, name="releases"),
    path("releases/<int:id>/", releases.release, name="release"),
    path("fleet/", fleet.fleet, name="fleet"),
    path("lathe/", wear.lathe, name="lathe"),
    path("assets/<int:id>/remark/", remarks.write, name="asset-remark"),
    path("remarks/", remarks.remarks, name="remarks"),
    path("remarks/<int:id>/", remarks.remark, name="remark"),
    path("remarks/<int:id>/answer/", remarks.answer, name="remark-answer"),
    path("repeats/", remarks.repeats, name="repeats"),
]

router = SimpleRouter()
router.register("trains", api.Trains, "train")
router.register("releases", api.Releases)
router.register("remarks", api.Remarks)
router.register("fleet", api.Fleet, "fleet")
router.register("wear", api.Wheelsets, "wear")
api_patterns = router.urls
