"""Dates and times of day, the clock that ties them to an instance's numbers, and weekly shifts.

- Reading a date: `words` and `date_texts` have the patterns, `moments` makes a `datetime`, and
  `clock` turns that into a number.
- Weekly hours: `shift_text` reads them into `shifts`, and `weekly` writes those out as times off.
- Times off in ticks: `spans` merges and intersects them, and `working_time` fits work between them.
  `exact_hours` does that for times that are not whole ticks.
"""
