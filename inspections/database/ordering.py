from django.db.models import F
from django.db.models.functions import Length


def by_number(field: str = "number") -> tuple[Length, F]:
    """For `order_by`. The shorter first, so that 9 comes before 10, and 2-9 before 2-10."""
    return Length(field), F(field)
