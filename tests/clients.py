from django.utils import timezone
from rest_framework.test import APIClient

from inspections.logins.tokens import issue_token


def api_client(person):
    _token, secret = issue_token(person=person, name="test", now=timezone.now())
    client = APIClient(headers={"Authorization": f"Bearer {secret}"})
    client.default_format = "json"
    return client
