from ipaddress import ip_address, ip_network

from django.conf import settings
from django.http import HttpRequest


def client_address(request: HttpRequest) -> str:
    """As our own outermost proxy saw it. Whatever stands before that, the client wrote."""
    forwarded = request.META.get("HTTP_X_FORWARDED_FOR", "").split(",")
    hops = [*filter(None, forwarded), request.META.get("REMOTE_ADDR", "")]
    try:
        address = ip_address(hops[-1 - settings.METRO_PROXIES :][0].strip())
    except ValueError:
        return "unknown"
    if address.version == 4:
        return str(address)
    # One machine can take any address of its IPv6 network.
    return str(address.ipv4_mapped or ip_network((int(address), 64), strict=False))
