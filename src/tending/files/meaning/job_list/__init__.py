"""The job list, which has a row for each lot or for each step of an order.

Start at `jobs`, which calls the others in this order:

1. `settings` and `machine_times` take the columns that are about the cell or about one machine.
2. `job_rows` drops the rows that are not jobs, with the help of `totals` and `sums`.
3. `steps` finds the orders, and `lots` the time of one piece.
4. `optional_columns` reads the other columns, with the help of `families` and `progress`.
5. `routes` says which pieces wait for which.
"""
