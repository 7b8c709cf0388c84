import pytest

from tending import TendingError, TendingWarning


def table(name, encoding):
    return f"name,p,s,t\nplain,1,1,1\n{name},2,1,1\n".encode(encoding)


@pytest.mark.parametrize(
    ("name", "page"),
    [
        ("Größe \u2013 €5", "cp1252"),
        ("Pièce à œil", "cp1252"),
        ("Støtte Ø20 5 mm³", "cp1252"),
        ("Piñón Søren Müller", "cp1252"),
        ("Корпус вала", "cp1251"),
        ("Hřídel a víčko", "cp1250"),
        ("Wałek i pierścień", "cp1250"),
        ("Łożysko", "cp1250"),
        ("Ťažná tyč", "cp1250"),
        ("Rögzítő gyűrű", "cp1250"),
        ("Dişli kapağı", "cp1254"),  # noqa: RUF001
    ],
)
def test_european_code_pages_are_recognised(read, name, page):
    with pytest.warns(TendingWarning, match=f"read as {page}"):
        assert read(table(name, page)).names[1] == name


@pytest.mark.parametrize(
    ("name", "page"), [("齿轮箱盖", "gbk"), ("シャフト", "cp932"), ("플랜지", "cp949")]
)
def test_other_code_pages_are_asked_for_and_then_read(read, name, page):
    with pytest.raises(TendingError, match=f'line 3: .*"{name}" in {page}.*--encoding'):
        read(table(name, page))
    assert read(table(name, page), encoding=page).names[1] == name


def test_a_given_encoding_replaces_the_guess_but_not_a_mark(read):
    assert read(table("Łożysko", "cp1250"), encoding="cp1250").names[1] == "Łożysko"
    assert read(table("Łożysko", "utf-16"), encoding="cp1250").names[1] == "Łożysko"


def test_a_stray_byte_in_utf8_is_refused_by_line(read):
    with pytest.raises(TendingError, match="line 4: the file mixes UTF-8"):
        read(table("Gehäuse", "utf-8") + b"W\xe4lzlager,1,1,1\n")


def test_text_that_is_not_in_the_given_encoding_is_refused(read):
    with pytest.raises(TendingError, match="line 3: the text is not valid ascii"):
        read(table("Gehäuse", "utf-8"), encoding="ascii")
