import pytest

from tending import Instance, TendingError, TendingWarning


@pytest.mark.parametrize(
    "header",
    [
        "name,processing,load,unload,release,quantity",
        "Job,P,S,T,R,Qty",
        "PART NAME,Cycle  Time,Set-up,Unloading time,Release date,QTY.",
        "id,duration,loading_time,UnloadTime,ready,count",
        "Part,Processing time,Setup time,Unloading,Earliest start,Pieces",
        "j,p_j,s_j,t_j,r_j,Qty (pcs)",
    ],
)
def test_headers_match_under_their_synonyms(noted, header):
    expected = Instance({"a #1": 9, "a #2": 9}, machines=2, load=2, unload=3, release=4)
    instance, notices = noted(f"{header}\na,9,2,3,4,2\n")
    assert instance == expected
    assert "of every piece" in notices if ",Set" in header else not notices


@pytest.mark.parametrize(
    "header",
    ["Time (min)", "p [Minutes]", "duration_min", "Time in minutes", "Cycle (min/part)", "Minutes"],
)
def test_a_header_may_state_its_unit(read, header):
    assert read(f"{header}\n5\n", load=1, unload=1).unit == "min"


def test_the_plainer_header_is_preferred_and_the_other_mentioned(read):
    with pytest.warns(TendingWarning, match=r'columns "Time", "Load \(kg\)", "ID"\.'):
        instance = read("ID,Part,Time,Duration,Load (kg),Load time,t\n7,a,1,2,3,4,5\n")
    assert instance == Instance({"a": 2}, machines=2, load=4, unload=5)


def test_a_column_can_be_chosen_by_header_by_position_or_not_at_all(read):
    text = "Teil;Spindel (s);Setup (s);Load (s);Release\na;9;2;3;soon\n"
    columns = {"name": "teil", "processing": "Spindel", "load": 3, "unload": "Load (s)"}
    with pytest.warns(TendingWarning, match='left out the column "Release"'):
        instance = read(text, columns={**columns, "release": ""})
    assert instance == Instance({"a": 9}, machines=2, load=2, unload=3, unit="s")


def test_positions_read_a_table_with_no_header(read):
    instance = read("1,5;2,5\n3,5;4,5\n", columns={"processing": 1, "load": "2"}, unload=0)
    assert instance == Instance([1.5, 3.5], machines=2, load=[2.5, 4.5], unload=0)


def test_a_first_row_that_positions_take_for_a_header_is_mentioned(times):
    with pytest.warns(TendingWarning, match="took row 1 as the header"):
        assert times("a,n/a\nb,3\n", columns={"name": 1, "processing": 2}) == [3]


@pytest.mark.parametrize(
    ("content", "columns", "message"),
    [
        ("Teil;Spindel\na;1\n", None, r'among "Teil", "Spindel".*processing=Spindel'),
        ("a,1\nb,2\n", None, "there is no header.*--column processing=2"),
        ("Duration,Cycle time\n1,2\n", None, 'both "Duration" and "Cycle time"'),
        ("p,Loading,Load\n1,2,3\n", None, 'both "Loading" and "Load".*--column load=2'),
        ("p,Load (kg)\n1,2\n", None, '"kg" is not a unit of time.*--column load='),
        ("p,x\n1,2\n", {"load": "y"}, 'no column "y" for load. Choose among "p", "x"'),
        ("p,x\n1,2\n", {"processing": "y"}, 'no column "y" for processing'),
        ("p\n1\n", {"colour": "p"}, 'columns: "colour" is unknown'),
    ],
)
def test_doubt_about_a_column_names_the_way_out(read, content, columns, message):
    with pytest.raises(TendingError, match=message):
        read(content, columns=columns)


def test_advice_names_no_column_if_several_hold_numbers(read):
    with pytest.raises(TendingError, match="--column processing=HEADER"):
        read("Teil;Rein;Spindel;Raus\na;1;20;2\n")


@pytest.mark.parametrize(
    "header", ["Open Qty", "Qty Remaining", "No. of parts", "Menge", "Stueckzahl", "Qté", "Кол-во"]
)
def test_a_looser_header_is_understood_and_mentioned(times, header):
    with pytest.warns(TendingWarning, match=f'"p": the machine.*\n  "{header}": the (number|quan)'):
        assert times(f"p,{header}\n5,2\n") == [5, 5]


def test_the_open_quantity_is_preferred_to_the_planned_one(noted):
    assert noted("p,Planned Qty,Open Qty\n5,10,3\n")[0].jobs == 3


def test_columns_that_may_matter_are_named_however_many_others_there_are(noted):
    titles = [*(f"x{k}" for k in range(20)), "Pieces per cycle", "Liefertermin", "納期"]
    instance, notices = noted(f"p,{','.join(titles)}\n5{',2' * len(titles)}\n")
    assert instance.jobs == 1
    assert '\n  "Liefertermin": the due date (due)\n' in notices
    assert 'left out the columns "Pieces per cycle", "納期", "x0"' in notices


def test_a_weight_is_not_taken_for_the_quantity(noted):
    instance, notices = noted("p,Menge (kg)\n5,20\n")
    assert instance.jobs == 1
    assert 'left out the column "Menge (kg)"' in notices
