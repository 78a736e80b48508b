from django.contrib.auth.views import LogoutView
from django.urls import path
from rest_framework.routers import SimpleRouter

from inspections.logins import account, api, pages

urlpatterns = [
    path("login/code/", pages.give_code, name="login-code"),
    path("login/reset/", pages.ask_for_reset, name="reset-ask"),
    path("logout/", LogoutView.as_view(), name="logout"),
    path("account/", account.account, name="account"),
    path("account/authenticator/", account.authenticator, name="authenticator"),
    path("account/language/", account.set_language, name="set-language"),
    path("account/tokens/<int:id>/revoke/", account.revoke, name="token-revoke"),
]

router = SimpleRouter()
router.register("tokens", api.Tokens)
api_patterns = router.urls
