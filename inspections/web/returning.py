"""An action returns to where it began: a page that offers one adds `back` to its address."""

from urllib.parse import urlencode, urlsplit

from django.http import HttpRequest
from django.utils.http import url_has_allowed_host_and_scheme


def own_address(request: HttpRequest, name: str) -> str:
    """This parameter of the query, if it is an address of this site."""
    address = request.GET.get(name, "")
    is_own = address.startswith("/") and url_has_allowed_host_and_scheme(address, None)
    return address if is_own else ""


def way_back(request: HttpRequest) -> str:
    return own_address(request, "back")


def after_writing(request: HttpRequest, address: str, *, is_finished: bool) -> str:
    """Where it began; or first `address`, where the rest is done, such as a signature."""
    if not (back := way_back(request)):
        return address
    if is_finished:
        return back
    parts = urlsplit(address)
    return parts._replace(
        query="&".join(filter(None, (parts.query, urlencode({"back": back}))))
    ).geturl()
