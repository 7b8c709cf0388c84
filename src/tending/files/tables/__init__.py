"""From CSV, a workbook or JSON to an `InputTable`: the columns that the header names."""
