"""Text that may be a unit is understood or refused, wherever it stands."""

import pytest

from tending import TendingError

CHOSEN = {"load": 2, "processing": 3, "unload": 4}


def in_seconds(instance):
    factor = {"s": 1, "min": 60}[instance.unit]
    return [times[0] * factor for times in (instance.load, instance.processing, instance.unload)]


@pytest.mark.parametrize(
    "header",
    [
        ",s,min,s\nPart,Load,Processing,Unload",
        ",[sec],[min],[sec]\nPart,Load,Processing,Unload",
        ",Robot (s),Machine (min),Robot (s)\nPart,Load,Processing,Unload",
        ",in seconds,in minutes,in seconds\nWeek 12\nPart,Load,Processing,Unload",
        "All times in seconds\n\nPart,Load,Processing (min),Unload",
        "单位\uff1a秒\n零件,上料,加工时间(分钟),下料",
        "Part,Load,Processing,Unload\n,s,min/pc,s",
        "Part,Load,Processing,Unload\n,in (s),spindle (min),out (s)",
        "Part,Load,Machine,Unload\nNo,time (s),time (min),time (s)",
        "Teil,Beladezeit [Sek.],Bearbeitungszeit in Minuten,Entladen (Sekunden)",
        "Pièce,Temps de chargement (s),Temps d'usinage (mn),Déchargement en secondes",
        '"Деталь","Загрузка, сек","Время обработки, мин","Выгрузка, сек"',
        "Pezzo,Carico (secondi),Tempo ciclo (minuti),Scarico (secondi)",
        "Część,Czas załadunku [s],Czas obróbki [min],Rozładunek [s]",
        "File,Load (s),Print time per part (min),Removal (s)",
    ],
)
def test_a_unit_is_found_wherever_it_stands(noted, header):
    assert in_seconds(noted(f"{header}\nHub,30,12,20\n")[0]) == [30, 720, 20]


@pytest.mark.parametrize(
    "header",
    ["x,Seconds to load,Minutes on machine,Out sec", "x,A (초),B (분),C (초)", "x,A,B,C\n,s,min,s"],
)
def test_a_chosen_column_keeps_its_unit(noted, header):
    assert in_seconds(noted(f"{header}\nHub,30,12,20\n", columns=CHOSEN)[0]) == [30, 720, 20]


def test_a_column_of_units_holds_for_the_times_on_its_left(noted):
    text = "Part,Qty,Unit,Load,Unit,Time,Unit,Unload,UoM\nHub,1,PC,30,S,12,MIN,20,S\n"
    instance, _ = noted(text + "Cap,1,PC,1,MIN,0.5,H,20,S\n")
    assert (instance.load.tolist(), instance.processing.tolist()) == ([30, 60], [720, 1800])


@pytest.mark.parametrize(
    "content",
    [
        "Plan for 2 days\nPart,p,s,t\nHub,12,1,1",
        "Day shift (week 12)\np,s,t\n12,1,1",
        "Part,p,Size,s,t\nHub,12,S,1,1",
    ],
)
def test_other_text_is_not_taken_for_a_unit(noted, content):
    assert noted(content)[0].unit is None


@pytest.mark.parametrize(
    ("header", "columns"),
    [
        ("x,A (foo),B (bar),C (foo)", CHOSEN),
        ("x,A (foo),B (min),C (foo)", CHOSEN),
        (",foo,min,foo\nPart,Load,Processing,Unload", None),
        ("Part,Load,Processing,Unload\n,s,foo,s", None),
        (",Robot (foo),Machine (bar),\nPart,Load,Processing,Unload", None),
        ("Part,x,Cycle (pcs/h),y", None),
    ],
)
def test_a_unit_that_is_unknown_is_refused(read, header, columns):
    with pytest.raises(TendingError, match="is not a unit of time"):
        read(f"{header}\nHub,30,12,20\n", columns=columns)


def test_a_chosen_column_with_an_unknown_remark_is_read_in_the_given_unit(noted):
    text = "x,A (robot),B (min),C (min)\nHub,30,12,20\n"
    instance, notices = noted(text, columns=CHOSEN, unit="s")
    assert in_seconds(instance) == [30, 720, 1200]
    assert '"robot" in "A (robot)" is no known unit' in notices


@pytest.mark.parametrize(
    ("header", "seconds"),
    [
        ("Run time (min per 100)", 240),
        ("Run time (h/1000)", 1440),
        ("Run time (hrs/1,000 pcs)", 1440),
        ("Run time per 100 (min)", 240),
        ("Run time min/100", 240),
        ("Stückzeit (min je 100 Stk)", 240),
        ("加工時間(分/100個)", 240),
        ("Run time\n,min/100", 240),
        ("Run time (s/Stück)", 400),
    ],
)
def test_a_time_for_many_pieces_is_divided(noted, header, seconds):
    first, _, second = header.partition("\n,")
    instance, _ = noted(f"Qty;{first}\n;{second}\n2;400\n", unit="s")
    assert instance.processing.tolist() == [seconds] * 2


@pytest.mark.parametrize("header", ["p (min/batch)", "Time per lot (min)", "Zeit (min/Los)"])
def test_a_time_for_a_lot_is_read_only_if_each_row_is_one_job(noted, header):
    with pytest.raises(TendingError, match=r"for a lot.*--column quantity="):
        noted(f"Qty,{header}\n2,400\n")
    instance, _ = noted(f"Qty,{header}\n2,400\n", columns={"quantity": ""})
    assert instance.processing.tolist() == [400]


def test_a_time_per_something_unknown_is_refused(read):
    with pytest.raises(TendingError, match='"/kg" is not understood'):
        read("p (min/kg)\n4\n")


@pytest.mark.parametrize("header", ["Min spindle", "Second op", "Std work"])
def test_a_chosen_header_may_start_with_a_word_that_is_also_a_unit(noted, header):
    assert noted(f"{header}\n5\n", columns={"processing": header})[0].unit is None


def test_short_words_above_the_times_are_mentioned_if_they_are_no_units(noted):
    assert '"bar", "foo" above the times' in noted(",foo,bar\nPart,Load,Time\nHub,30,12\n")[1]
