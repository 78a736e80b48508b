"""The one reader of users' tables: CSV, TSV, xlsx, xls and ods. Plain Python, without Django."""
