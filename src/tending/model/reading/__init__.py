"""From a user's arguments to ticks. Start at `building`, which calls all the readers.

Reading has two passes, because the tick depends on every time in every argument. First a reader
checks its argument and returns a `Reading` with the exact times. Then `conversion` finds the tick,
and each `Reading` is finished with its times in ticks.

- Shared by the readers: `arguments` (lists, dicts and Series), `decimals` and `dates` (one value as
  an exact number), `conversion` (numbers as ticks), and `roster` (names of machines or servers).
- About jobs: `columns`, `processing`, `families`, `routes` and `work_orders`.
- About machines and servers: `machines`, `staff`, `travel`, `intervals` and `calendars`.
- About the state of the shop: `started` and `memory`.
- Not called by `building`: `changes` serves `Instance.replace`, and `order` serves the list rules.
"""
