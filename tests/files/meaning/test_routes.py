"""Lists with a row for each operation, as ERP systems export them."""

from pathlib import Path

import pytest

import tending
from tending import TendingError

HEAD = "order,step,processing,load,unload"
FAULTS = Path(__file__).parents[2] / "data" / "faults"


def listing(*rows, more=""):
    """Each row is an order, a step, and the cells under `more`."""
    cells = (row.split(",", 2) for row in rows)
    lines = [",".join([*row[:2], "5,1,1", *row[2:]]) for row in cells]
    return "\n".join([HEAD + f",{more}" * bool(more), *lines]) + "\n"


def links(shop):
    """The names of each job's predecessors, for the jobs that have any."""
    pairs = zip(shop.names, shop.after, strict=True)
    return {name: [shop.names[job] for job in jobs] for name, jobs in pairs if jobs}


def test_steps_follow_each_other_by_their_numbers_in_any_order_of_rows(read):
    shop = read(listing("A,0100", "B,10", "A,0020", "A,OP3", "B,20"))
    assert links(shop) == {"A op 100": ["A op 20"], "A op 20": ["A op 3"], "B op 20": ["B op 10"]}
    assert shop.work_order == ("A", "B", "A", "A", "B")


def test_steps_with_no_numbers_follow_each_other_as_the_rows_do(noted):
    shop, notices = noted(listing("A,saw", "A,mill"))
    assert links(shop) == {"A mill": ["A saw"]}
    assert "as the rows do" in notices


def test_a_lot_moves_on_whole_unless_a_transfer_says_otherwise(read):
    shop = read(listing("A,1,3,", "A,2,3,2", "A,3,3,", more="quantity,transfer"))
    assert shop.names[5] == "A op 2 #3"
    assert shop.after[3:] == ((0, 1, 2),) * 3 + ((3, 4), (3, 4), (5,))


def test_a_transfer_between_unlike_quantities_goes_by_shares(read):
    shop = read(listing("A,1,4,1", "A,2,2,1", "A,3,4,", more="quantity,transfer"))
    assert shop.after[4:] == ((0, 1), (2, 3), (4,), (4,), (5,), (5,))


def test_open_pieces_that_have_passed_a_step_do_not_wait_for_it(noted):
    shop, _ = noted(listing("A,1,0,1", "A,2,1,1", "A,3,3,", more="open qty,transfer"))
    assert links(shop) == {"A op 3 #3": ["A op 2"]}


def test_finished_pieces_are_not_waited_for(read):
    shop = read(listing("A,1,2,2", "A,2,2,1", "A,3,2,", more="quantity,done"))
    assert links(shop) == {"A op 3 #1": ["A op 2 #2"], "A op 3 #2": ["A op 2 #2"]}


def test_more_done_than_at_the_step_before_is_questioned(noted):
    _, notices = noted(listing("A,1,2,", "A,2,2,1", more="quantity,done"))
    assert "row 3 has more pieces done than the step before it, in row 2" in notices


def test_a_repeated_due_date_is_the_last_steps_and_differing_ones_stay(read):
    shop = read(listing("A,2,90", "A,1,90", "B,1,40", "B,2,80", more="due"))
    assert shop.due.tolist() == [90, float("inf"), 40, 80]


def test_an_order_may_stand_only_in_its_first_row(noted):
    shop, notices = noted(listing("A,1,90", ",2,", "B,1,", more="due"))
    assert links(shop) == {"A op 2": ["A op 1"]}
    assert shop.due.tolist() == [float("inf"), 90, float("inf")]
    assert "empty order as the one above it, first in row 3" in notices


@pytest.mark.parametrize("cell", ["A; B", "A op 20; B op 10", "a/20; B-0010", '"A 20, B"'])
def test_after_names_orders_or_their_steps(read, cell):
    shop = read(listing("A,10,,", "A,20,,", "B,10,,", f"C,10,7,{cell}", more="lag,after"))
    assert links(shop)["C op 10"] == ["A op 20", "B op 10"]
    assert shop.lag.tolist() == [0, 0, 0, 7]


def test_after_needs_no_steps(read):
    text = "part,quantity,processing,after\nLeg,2,5,\nTop,1,5,\nTable,1,5,Leg+Top\n"
    assert links(read(text, load=1, unload=1)) == {"Table": ["Leg #1", "Leg #2", "Top"]}


def test_each_part_of_an_order_may_have_its_own_route(read):
    shop = read(listing("7,1,Hub", "7,2,Hub", "7,1,Cap", "7,2,Cap", more="part"))
    assert links(shop) == {"7 Hub op 2": ["7 Hub op 1"], "7 Cap op 2": ["7 Cap op 1"]}
    assert set(shop.work_order) == {"7"}


def test_an_order_with_no_steps_has_no_route(read):
    shop = read("order,processing\nA,5\nA,6\n", load=1, unload=1)
    assert (shop.names, shop.after) == (("A #1", "A #2"), None)


def test_work_centres_are_machines_unless_a_table_says_more(read, noted):
    text = listing("A,1,Saw", "A,2,Mills", more="work centre")
    shop, notices = noted(text, machines=None)
    assert (shop.machine_names, shop.eligible) == (("Saw", "Mills"), ((0,), (1,)))
    assert "as one machine" in notices
    for table in (
        "machine,work centre\nSaw,\nX,Mills\nY,Mills",
        "work centre,machines\nSaw,1\nMills,2",
    ):
        assert read(f"{text}\n[Machines]\n{table}\n", machines=None).eligible == ((0,), (1, 2))
    assert noted(text, machines=["Saw", "Mills 1", "Mills 2"])[0].eligible == ((0,), (1, 2))


def test_a_german_export_is_understood(noted):
    text = (
        "Auftrag;Vorgang;Arbeitsplatz;Menge;Rüstzeit (min);Maschinenzeit (min);Weitergabemenge\n"
        "1;0010;Säge;2;10;1,5;1\n1;0020;Fräse;2;30;4;\n"
    )
    shop, _ = noted(text, machines=None)
    assert shop.after == ((), (), (0,), (1,))
    assert shop.changeover == {"1 op 10": 10, "1 op 20": 30}


@pytest.mark.parametrize(("name", "setups"), [("jobboss.csv", [1, 0.5]), ("sap.csv", [30, 20])])
def test_a_setup_in_an_erp_list_is_for_the_lot(noted, name, setups):
    shop, notices = noted((FAULTS / name).read_bytes(), starts_at="2026-03-02")
    assert list(shop.changeover.values()) == setups
    assert not shop.load.any()
    assert "once for a lot" in notices


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (listing("A,1,B", "A,2,", "B,1,A", more="after"), "rows 2, 3, 4: .* a circle"),
        (listing("A,1,", "B,1,A op 3", more="after"), 'row 3, column "after": no row is called'),
        (listing("A,1", "A,", "A,3"), 'row 3, column "step": .* "A" has rows 2, 3, 4'),
        (listing("A,1", "A,2", "A,01"), 'rows 2, 4: order "A" has step "1" twice'),
        (listing("#N/A,1", "A,2"), "row 2, .* is no value"),
        (listing("A,1", "A,2", "A,x"), 'row 4, column "step": "x" has no number'),
        (listing("A,1,M1", "A,2,Kiln", "B,1,Kiln", more="machine"), 'rows 3, 4, .* "Kiln"'),
        (listing("A,1,0.5", "A,2,", more="transfer"), 'row 2, column "transfer"'),
    ],
)
def test_a_faulty_route_is_refused_with_its_rows(read, text, message):
    with pytest.raises(TendingError, match=message):
        read(text)


def test_unlike_transfers_into_one_assembly_stay_in_proportion(noted):
    rows = "A,1,900,1,", "B,1,900,,", "C,1,900,,A;B"
    shop, notices = noted(listing(*rows, more="quantity,transfer,after"))
    assert len(set(map(id, shop.after))) == 2
    assert "row 4 waits for whole lots" in notices


def test_a_routed_list_is_planned_in_turn(read):
    shop = read(listing("A,2,M1", "A,1,M2", more="machine"))
    assert tending.lpt_schedule(shop).start.tolist() == [7, 0]


def test_after_may_use_the_lists_own_names(read):
    shop = read(listing("A,1,saw,", "A,2,mill,", "B,1,join,mill", more="name,after"))
    assert links(shop)["B op 1"] == ["A op 2"]


def test_orders_and_steps_from_pandas_lose_their_decimal_point(read):
    assert read(listing("7.0,10.0", "7,20")).names == ("7 op 10", "7 op 20")


def test_a_number_in_the_name_of_a_step_is_not_its_turn(noted):
    assert links(noted(listing("A,Saw 2", "A,Mill 1"))[0]) == {"A Mill 1": ["A Saw 2"]}


def test_a_transfer_on_the_receiving_step_is_questioned(noted):
    assert "row 3 has no effect" in noted(listing("A,1,", "A,2,1", more="transfer"))[1]


@pytest.mark.parametrize(("setup", "family"), [(5, "F op 1"), (6, "B op 1")])
def test_a_family_with_several_setups_is_split(noted, setup, family):
    shop, _ = noted(listing("A,1,F,5", "A,2,F,9", f"B,1,F,{setup}", more="family,setup"))
    assert (shop.family[2], shop.changeover[family]) == (family, setup)
