import html
import re
from dataclasses import dataclass

import pytest
from django.utils.html import strip_tags


@dataclass
class Results:
    text: str

    @property
    def links(self):
        """The address of each hit, from the top of the page down."""
        return re.findall(r'<tr><td[^>]*><span><a href="([^"?]*)', self.text)

    @property
    def marked(self):
        return re.findall("<mark>(.*?)</mark>", self.text)

    def row(self, record):
        rows = re.findall(r"<tr><td.*?</tr>", self.text, re.S)
        [row] = [row for row in rows if f'href="{record.get_absolute_url()}"' in row]
        return html.unescape(strip_tags(row))

    def among(self, *records):
        """Those of these that were found, in the page's order."""
        by_link = {record.get_absolute_url(): record for record in records}
        return [by_link[link] for link in self.links if link in by_link]

    def __contains__(self, record):
        return record.get_absolute_url() in self.links

    def starts_with(self, record):
        return self.links[:1] == [record.get_absolute_url()]


@pytest.fixture
def search(world, page):
    def results(typed, by=None, language="en", only=None):
        client = page(by or world.foreman)
        reply = client.get(
            "/search/",
            {"q": typed} | ({"in": only} if only else {}),
            headers={"Accept-Language": language},
        )
        assert reply.status_code == 200
        return Results(reply.text)

    return results
