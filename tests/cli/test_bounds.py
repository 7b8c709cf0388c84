import tending


def test_one_instance_lists_every_bound_strongest_first(run):
    expected = tending.lower_bounds(tending.read_instance("cell.csv", 3))
    rows = [
        row.split() for row in run("bounds cell.csv -m 3").out.split("\n\n")[1].splitlines()[1:]
    ]
    values = [float(value) for _, value in rows]
    assert {name: float(value) for name, value in rows} == expected
    assert values == sorted(values, reverse=True)


def test_several_instances_give_a_row_each_despite_a_bad_one(run):
    outcome = run("bounds pair.json bad.csv cell.csv -m 2")
    assert (outcome.code, len(outcome.out.splitlines())) == (2, 3)
    (first,) = run("bounds pair.json --json").objects
    assert first["lower_bound"] == first["lower_bounds"][first["proof"]] == 7
