"""Write sheets in each format that depots use. A sheet is rows of cells, with `UP` and `LEFT`."""

import csv
import io
from datetime import date
from decimal import Decimal
from html import escape
from zipfile import ZipFile

import xlsxwriter
import xlwt

UP, LEFT = object(), object()  # merged with the cell above, or with the one to its left
WORKBOOKS = ("xlsx", "xls", "ods")
FORMATS = (*WORKBOOKS, "csv", "cp1251", "html")
ODS = """<office:document-content xmlns:office="urn:oasis:names:tc:opendocument:xmlns:office:1.0"
 xmlns:table="urn:oasis:names:tc:opendocument:xmlns:table:1.0"
 xmlns:text="urn:oasis:names:tc:opendocument:xmlns:text:1.0"
><office:body><office:spreadsheet>%s</office:spreadsheet></office:body></office:document-content>"""


def spreadsheet(form, sheets):
    """`sheets` is a list of rows, or such lists by name. A text file has them one under another."""
    sheets = sheets if isinstance(sheets, dict) else {"Лист1": sheets}
    if form in WORKBOOKS:
        return {"xlsx": _xlsx, "xls": _xls, "ods": _ods}[form](sheets)
    rows = [row for own in sheets.values() for row in own]
    return _html(rows) if form == "html" else _csv(rows).encode(form.replace("csv", "utf-8"))


def _cells(rows):
    """Each value with its row, its column, and how many rows and columns it spans."""
    for top, row in enumerate(rows):
        for left, value in enumerate(row):
            if value is not UP and value is not LEFT:
                height = width = 1
                while rows[top + height : top + height + 1] and rows[top + height][
                    left : left + 1
                ] == [UP]:
                    height += 1
                while row[left + width : left + width + 1] == [LEFT]:
                    width += 1
                yield top, left, height, width, value


def _text(value):
    if isinstance(value, date):
        return f"{value:%d.%m.%Y}"
    return str(value).replace(".", ",") if isinstance(value, Decimal) else str(value)


def _csv(rows):
    width, stream = max(map(len, rows)), io.StringIO()
    texts = [["" if c is UP or c is LEFT else _text(c) for c in row] for row in rows]
    csv.writer(stream, delimiter=";").writerows(row + [""] * (width - len(row)) for row in texts)
    return stream.getvalue()


def _html(rows):
    lines = [""] * len(rows)
    for top, _left, height, width, value in _cells(rows):
        lines[top] += f'<td rowspan="{height}" colspan={width}>{escape(_text(value))}'
    page = '<html><meta charset="windows-1251"><table><tr>' + "<tr>".join(lines) + "</table>"
    return page.encode("cp1251")


def _xlsx(sheets):
    with xlsxwriter.Workbook(stream := io.BytesIO(), {"default_date_format": "dd.mm.yy"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for top, left, height, width, value in _cells(rows):
                if height * width > 1:
                    sheet.merge_range(top, left, top + height - 1, left + width - 1, "")
                sheet.write(top, left, value)
    return stream.getvalue()


def _xls(sheets):
    book, day, plain = xlwt.Workbook(), xlwt.easyxf(num_format_str="dd.mm.yy"), xlwt.XFStyle()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for top, left, height, width, value in _cells(rows):
            style = day if isinstance(value, date) else plain
            sheet.write_merge(top, top + height - 1, left, left + width - 1, value, style)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def _ods(sheets):
    tables = []
    for name, rows in sheets.items():
        cells = [["<table:covered-table-cell/>"] * len(row) for row in rows]
        for top, left, height, width, value in _cells(rows):
            kind = 'office:value-type="string"' if value != "" else ""
            if isinstance(value, date):
                kind = f'office:value-type="date" office:date-value="{value}"'
            elif isinstance(value, int | Decimal):
                kind = f'office:value-type="float" office:value="{value}"'
            spans = f'table:number-rows-spanned="{height}" table:number-columns-spanned="{width}"'
            text = f"<text:p>{escape(_text(value))}</text:p>" if kind else ""
            cells[top][left] = f"<table:table-cell {spans} {kind}>{text}</table:table-cell>"
        lines = (
            f"<table:table-row>{''.join(row) or '<table:table-cell/>'}</table:table-row>"
            for row in cells
        )
        tables.append(f'<table:table table:name="{name}">{"".join(lines)}</table:table>')
    with ZipFile(stream := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", ODS % "".join(tables))
    return stream.getvalue()
