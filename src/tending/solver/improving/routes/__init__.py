"""The local search's further neighbourhoods for a shop with routes.

With routes, no machine's sequence can be estimated by itself. So `network` is a rough model of the
whole shop. Its nodes are runs of equal pieces, cut from the `lots`. Three searches work on it:

- `tabu` moves the runs on a critical path of the disjunctive `graph`.
- `dispatching` shifts runs and whole orders in a priority list, and dispatches again.
- `flow` tries many permutations of the orders at once, if they all take the same route.

The decoder times what they find. `shifting` draws moves for decoded plans, which know the servers
and the calendars. Start reading at `rounds`, which shares the work among all four searches.
"""
