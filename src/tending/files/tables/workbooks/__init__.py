"""Readers of .xlsx, .xls and .ods files. Each gives a list of `sheet.Sheet`.

`formats` turns a stored number into the time, date or text that its number format shows.
"""
