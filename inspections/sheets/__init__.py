"""Readers of xlsx, ods and xls that give a sheet a row at a time, in bounded memory."""
