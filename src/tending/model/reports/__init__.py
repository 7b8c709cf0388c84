"""What is worked out from an instance or a schedule only to be shown.

- `orders` groups a plan's jobs into work orders and runs, with `steps` for their routes. `records`
  gives those as dicts and as text.
- `lateness` says why an order is late. It asks `alone` how soon the order could be done at all, and
  `waits` what held it up in this plan.
- `activity` lists the servers' operations, `to_do` makes to-do lists of them, and `usage` measures
  how busy the machines and the servers are.
- `outline` prints an instance, `plain_times` puts times into words, and `notebook` is for Jupyter.
"""
