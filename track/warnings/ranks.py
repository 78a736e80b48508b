"""Who may request a warning and for how long, and who may cancel it."""

from collections.abc import Iterator
from datetime import timedelta

from django.utils.translation import gettext as _

from inspections.register.access import Access, covers
from inspections.register.models import Appointment, Asset
from inspections.rules.rulebook import Rulebook
from inspections.rules.schema import Rank
from inspections.rules.wording import source_text, term_text
from track.models import SpeedWarning


def level_of(post: str, rulebook: Rulebook) -> int:
    """From 0 for the lowest rank; -1 for a post that has none."""
    ranks = rulebook.contents.warnings.ranks.values()
    return max((level for level, rank in enumerate(ranks) if post in rank.posts), default=-1)


def highest_post(access: Access, asset: Asset) -> tuple[Appointment, Rank] | None:
    rulebook = access.rulebook
    held = max(access.posts(over=asset), key=lambda h: level_of(h.post, rulebook), default=None)
    if held is None or (level := level_of(held.post, rulebook)) < 0:
        return None
    return held, list(rulebook.contents.warnings.ranks.values())[level]


def allows(rank: Rank, term: timedelta) -> bool:
    if rank.hours is None:
        return True
    longest = timedelta(hours=rank.hours)
    return term < longest if rank.exclusive else term <= longest


def limit_text(rank: Rank, rulebook: Rulebook) -> str:
    words = {"term": term_text(rank), "source": source_text(rulebook, rank.source)}
    return _("Your rank may request: %(term)s. %(source)s.") % words


def _posts_above(post: str, rulebook: Rulebook) -> Iterator[set[str]]:
    seen, level = {post}, {post}
    posts = rulebook.posts
    while level := {boss for key in level & posts.keys() for boss in posts[key].reports_to} - seen:
        seen |= level
        yield level


def holders_over(asset: Asset, posts: set[str], access: Access) -> list[Appointment]:
    held = Appointment.objects.held_on(access.today).filter(post__in=posts)
    return [each for each in held.select_related("unit", "person") if covers(each, asset)]


def may_cancel(access: Access, warning: SpeedWarning) -> bool:
    person, rulebook, asset = access.person, access.rulebook, warning.asset
    if not access.posts(over=asset):
        return False
    if person.id in (warning.entry.author_id, warning.delegate_id):
        return True
    authors = warning.entry.author_post["key"]
    if rulebook.contents.warnings.cancelled_by == "equal_rank":
        return any(_is_no_lower(held.post, authors, rulebook) for held in access.posts(over=asset))
    # Where the post above is vacant, the next one up stands in, so that someone always can.
    for posts in _posts_above(authors, rulebook):
        if superiors := holders_over(asset, posts, access):
            return any(held.person_id == person.id for held in superiors)
    top = list(rulebook.contents.warnings.ranks.values())[-1]
    return any(held.post in top.posts for held in access.posts(over=asset))


def _is_no_lower(post: str, than: str, rulebook: Rulebook) -> bool:
    is_under = any(than in posts for posts in _posts_above(post, rulebook))
    return level_of(post, rulebook) >= max(level_of(than, rulebook), 0) and not is_under
