from inspections.database.sealing import sealed


def twin_of(row, name):
    """Rename the row with no check, as release 0.1.0 would have allowed."""
    with sealed():
        row = type(row).objects.get(id=row.id)
        setattr(row, row.KNOWN_BY, name)
        row.save()
    return row
