"""Reading one kind of value, on whichever sheet it stands.

`times` reads a column of numbers. `optional_times` adds empty cells and, with `dates`, points in
time. `argument_times` then converts the times in any argument, also in a keyword, to the
instance's unit. `names` and `machines` find what a name stands for, and `columns` has helpers.
"""
