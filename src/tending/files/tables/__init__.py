"""The second step of reading: from CSV, a workbook or JSON to the `InputTable` of `table`.

- `from_csv`, `from_json` and `from_workbook` each turn one kind of file into rows.
- `header` finds the header among the rows, and `header_units` finds the units around it.
- `gathering` collects the columns of a job list or a schedule. `further` collects those of the
  small tables beside it, such as Shifts. `columns_notice` tells the user how columns were read.
- `vocabulary` says what a header means, by the lists in `words` and `sheet_words`.
- `values` reads one cell, and `units` reads and converts units of time.
"""
