"""A campaign's progress."""

from django.db.models import Count, Q, QuerySet

from inspections.work_orders.models import Campaign

_STANDS = Q(orders__cancelled_at=None)

CAMPAIGNS: QuerySet[Campaign] = Campaign.objects.annotate(
    total=Count("orders", filter=_STANDS),
    done=Count("orders", filter=_STANDS & Q(orders__closed_by__isnull=False)),
)
