"""Work orders in an instance, in job lists and in written files."""

import io
import pickle
import warnings

import pytest

import tending
from tending import Instance, TendingError
from tending.files.writing.plan_sheets import Plan, plan_sheets


def read(text, **keywords):
    with warnings.catch_warnings(action="ignore"):
        return tending.read_instance(io.StringIO(text), 2, **keywords)


def test_names_that_differ_only_in_their_piece_number_are_one_order():
    names = ["Hub #1", "Hub #12", "Hub", "Cap #1 #2", "#3", "Pin#4"]
    instance = Instance([1] * 6, machines=1, names=names)
    assert instance.work_order == ("Hub", "Hub", "Hub", "Cap #1", "#3", "Pin#4")
    assert instance.replace(work_order=instance.work_order) == instance


def test_a_blank_order_is_the_default_and_one_value_holds_for_all():
    instance = Instance({"a #1": 1, "b": 2, "c": 3}, machines=1, work_order=[None, 7.0, "x"])
    assert instance.work_order == ("a", "7", "x")
    assert pickle.loads(pickle.dumps(instance)) == instance != instance.replace(work_order=None)
    assert instance.replace(work_order=4711).work_order == ("4711",) * 3


@pytest.mark.parametrize(
    ("orders", "message"), [(["x"], "1 value for 2 jobs"), ([["x"], "y"], "not a work order")]
)
def test_orders_of_the_wrong_shape_are_refused(orders, message):
    with pytest.raises(TendingError, match=f"work_order.*{message}"):
        Instance([1, 2], machines=1, work_order=orders)


def test_orders_follow_their_jobs_into_a_changed_instance():
    instance = Instance({"a": 1, "b": 2}, machines=1, work_order=["x", "y"])
    assert instance.replace(processing={"b": 2, "rush #1": 5}).work_order == ("y", "rush")
    assert instance.replace(processing=[3, 4]).work_order == ("x", "y")
    assert instance.replace(processing=[3], names=["c"]).work_order == ("c",)


@pytest.mark.parametrize(
    ("header", "names", "orders"),
    [
        ("Order,Part", ("Hub #1", "Hub #2"), ("4711", "4711")),
        ("Auftrag,Teil", ("Hub #1", "Hub #2"), ("4711", "4711")),
        ("Order,Description", ("4711 #1", "4711 #2"), ("4711", "4711")),
        ("Customer,Part", ("Hub #1", "Hub #2"), ("Hub", "Hub")),
    ],
)
def test_a_column_of_orders_beside_the_names_gives_the_work_orders(header, names, orders):
    instance = read(f"{header},Qty,Time\n4711,Hub,2,5\n")
    assert (instance.names, instance.work_order) == (names, orders)


def test_the_column_of_orders_can_be_chosen_or_left_out():
    text = "Order,Customer,Part,Time\n1,Acme,Hub,5\n2,,Cap,6\n"
    assert read(text, columns={"work_order": "Customer"}).work_order == ("Acme", "Cap")
    assert read(text, columns={"work_order": ""}).work_order == ("Hub", "Cap")


def test_lots_whose_names_end_in_a_number_stay_apart():
    instance = read("Part,Qty,Time\nPO #7,1,5\nPO #8,1,6\nPO #9,2,6\n")
    assert instance.work_order == ("PO #7", "PO #8", "PO #9", "PO #9")


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
@pytest.mark.parametrize("cell", [{}, {"due": 9, "names": ["a", "b", "c"]}])
def test_work_orders_read_back_without_a_notice(tmp_path, suffix, cell):
    instance = Instance([1, 2, 3], machines=2, work_order=["=1+2", "007", "Total"], **cell)
    for _ in range(2):
        tending.write_instance(instance, tmp_path / f"jobs.{suffix}")
    assert tending.read_instance(tmp_path / f"jobs.{suffix}") == instance


@pytest.mark.parametrize(
    ("people", "titles"),
    [
        (["de Vries", "Jobs", "a/b'"], ["de Vries", "Jobs", "a_b_"]),
        (["ann", "Ann", "x" * 40], ["1 ann", "2 Ann", "3 " + "x" * 23]),
    ],
)
def test_each_person_has_a_sheet_whatever_the_name(people, titles):
    plan = tending.list_schedule(Instance([1] * 3, machines=3, servers=people))
    sheets = plan_sheets([Plan("", plan)], "todo")
    assert list(sheets) == ["Server", *(f"To do {title}" for title in titles)]
    assert {row[-1] for row in sheets["Server"].rows} == set(people)
