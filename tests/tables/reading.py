from inspections.tables.reading import grids_of, tables_in


def read_table(content, headings, *, encoding=None, sheet=None, expected_text=()):
    """A file's one table, before any reshaping."""
    grids = grids_of(content, encoding=encoding, sheet=sheet, expected_text=expected_text)
    [table] = tables_in(grids, headings.__contains__)
    return table
