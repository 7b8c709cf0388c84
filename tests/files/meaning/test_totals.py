import random

import pytest

from tending import TendingError

TWO = "Hub,2,12,1 Cap,1,7,1 "
OTHER_TWO = "Pin,3,8,1 Nut,1,4,1 "


def table(rows, header="Part,Load,Processing,Unload"):
    """Rows have spaces between them, and an underscore is a space within one."""
    return "\n".join([header, *rows.split()]).replace("_", " ")


@pytest.mark.parametrize(
    "label",
    ["Total_général", "合计", "総計", "Итого:", "Razem", "Yhteensä", "Σ", "Week_12_total", ""],
)
def test_a_closing_total_is_skipped_in_any_language(noted, label):
    instance, notices = noted(table(f"{TWO} {label},3,19,2"))
    assert instance.names == ("Hub", "Cap")
    assert "skipped row 4" in notices


@pytest.mark.parametrize(
    "rows",
    [
        f"{TWO} Subtotal,3,19,2 {OTHER_TWO} Subtotal,4,12,2 Total,7,31,4",
        f"{TWO} A_xyz,3,19,2 {OTHER_TWO} B_xyz,4,12,2 Qqq,7,31,4",
        f"{TWO} Xyz,3,19,2 Pin,3,8,1 Xyz,3,8,1 Nut,1,4,1 Xyz,1,4,1",
        f"{TWO} ,,19, {OTHER_TWO} ,,12,",
        f"{TWO} A小計,3,19,2 {OTHER_TWO} B小計,4,12,2",
        f"Total,7,31,4 {TWO} {OTHER_TWO}",
        f"Total_A,3,19,2 {TWO} Total_B,4,12,2 {OTHER_TWO}",
        f"Hub,2,12,1 Hub_Total,2,12,1 Cap,1,7,1 {OTHER_TWO}",
        f"{TWO} {OTHER_TWO} Total,7,31,4 Average,1.8,7.8,1 Max,3,12,1 Min,1,4,1 Count,4,,",
        f"{TWO} Cap_Mittelwert,1.5,9.5,1 {OTHER_TWO} Nut_Mittelwert,2,6,1",
        f"{TWO} {OTHER_TWO} Moyenne,1.75,7.75,1",
        f"{TWO} {OTHER_TWO} ,1.75,7.75,1",
    ],
)
def test_subtotals_and_averages_are_skipped(noted, rows):
    instance, notices = noted(table(rows))
    assert instance.names == ("Hub", "Cap", "Pin", "Nut")
    assert "skipped row" in notices


@pytest.mark.parametrize(
    "rows",
    [
        f"{TWO} Assembly,3,19,2",
        f"{TWO} Assembly,3,19,2 {OTHER_TWO}",
        f"{TWO} Pin,3,8,1 Assembly,6,27,3",
        "Hub,2,12,1 Hub,2,12,1 Hub_large,4,24,2",
        "Hub,2,12,1 Total_station_cover,2,12,1 Cap,1,7,1",
        "Hub,2,12,1 ,2,12,1 Cap,1,7,1 ,1,7,1",
        "Small,1,5,1 Large,3,15,1 Medium,2,10,1",
        "Ø_10,1,5,1 Ø_20,1,5,1 Max_5,1,5,1",
    ],
)
def test_a_part_whose_times_happen_to_add_up_stays_a_job(noted, rows):
    assert noted(table(rows))[0].jobs == len(rows.split())


def test_a_job_that_looks_like_a_total_counts_towards_the_real_one(noted):
    instance, _ = noted(table(f"{TWO} Total_gasket,1,2,1 Total,4,21,3"))
    assert instance.names == ("Hub", "Cap", "Total gasket")


def test_a_total_under_an_unknown_word_is_skipped_if_many_figures_agree(noted):
    rows = "a,2,1,5,1 b,3,1,6,1 c,1,2,7,1 Xyz,6,4,18,3"
    assert noted(table(rows, "Part,Qty,s,p,t"))[0].jobs == 6


def test_labels_count_in_a_list_without_names_unless_every_row_has_them(noted):
    assert noted(table(f"{TWO} Hub_Total,3,19,2 {OTHER_TWO}", "Line,s,p,t"))[0].jobs == 4
    assert noted(table("Total,1,5,1 Total,1,5,1", "Customer,s,p,t"))[0].jobs == 2


def test_a_subtotal_that_is_out_of_date_is_mentioned(noted):
    assert "read row 4 as a job" in noted(table(f"{TWO} Hub_Total,3,20,2 {OTHER_TWO}"))[1]


def test_a_job_needs_all_its_figures_even_beside_a_total(read):
    with pytest.raises(TendingError, match='row 3, column "Load": the cell is empty'):
        read(table("Hub,2,12,1 Cap,,7,1 Total,2,19,2"))


def test_random_lists_lose_their_subtotals_and_no_job(noted):
    rng = random.Random(0)
    for _ in range(150):
        label, rows, names = rng.choice(["{} Total", "{} xyz", "", None]), [], []
        for group in "ABC":
            jobs = [[rng.randint(1, most) for most in (2, 9, 2)] for _ in range(rng.randint(2, 4))]
            for times in jobs:
                names.append(f"{group} part {len(names)}")
                rows.append([names[-1], *times])
            if label is not None:
                rows.append([label.format(group), *map(sum, zip(*jobs, strict=True))])
        text = "\n".join(",".join(map(str, row)) for row in [["name", "s", "p", "t"], *rows])
        assert list(noted(text)[0].names) == names, text


def test_a_subtotal_of_rounded_times_is_skipped(noted):
    instance, _ = noted(table("Hub,1,1.3,1 Cap,1,1.3,1 Subtotal,2,2.7,2 Pin,1,4,1"))
    assert instance.names == ("Hub", "Cap", "Pin")


def test_a_sum_that_nothing_marks_is_mentioned(noted):
    assert "read row 4 as a job" in noted(table("2,12,1 1,7,1 3,19,2 3,8,1", "s,p,t"))[1]
