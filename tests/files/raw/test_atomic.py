import os
import sys

import pytest

from tending import TendingError
from tending.files import check_writable, write_atomically

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs links and permission bits")


@pytest.fixture
def old(tmp_path):
    (tmp_path / "plan.csv").write_bytes(b"old")
    return tmp_path / "plan.csv"


@pytest.mark.parametrize(
    ("failure", "raised"),
    [(OSError(28, "No space left"), TendingError), (KeyboardInterrupt(), KeyboardInterrupt)],
)
def test_a_failed_write_leaves_the_old_file_and_nothing_else(old, monkeypatch, failure, raised):
    def fail(_):
        raise failure

    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(raised):
        write_atomically(old, b"new")
    assert [path.read_bytes() for path in old.parent.iterdir()] == [b"old"]


@posix
def test_a_replaced_file_keeps_its_permissions_and_its_links(old):
    old.chmod(0o640)
    (link := old.with_name("link.csv")).symlink_to(old)
    write_atomically(link, b"new")
    assert (link.is_symlink(), old.read_bytes(), old.stat().st_mode & 0o777) == (
        True,
        b"new",
        0o640,
    )


@posix
def test_an_input_is_recognised_under_any_name(old):
    old.with_name("soft.csv").symlink_to(old)
    old.with_name("hard.csv").hardlink_to(old)
    for name in "plan.csv", "soft.csv", "hard.csv", f"../{old.parent.name}/plan.csv":
        with pytest.raises(TendingError, match="is an input"):
            check_writable(old.parent / name, ["-", old])


@pytest.mark.parametrize("action", [check_writable, lambda path: write_atomically(path, b"new")])
@pytest.mark.parametrize(
    ("name", "message"),
    [
        (".", "is a folder"),
        ("absent/a.csv", "there is no folder"),
        ("plan.csv", "is read-only"),
        ("a" * 300, "cannot be written"),
    ],
    ids=lambda value: value[:20],
)
def test_a_place_that_cannot_be_written_is_refused(old, action, name, message):
    old.chmod(0o444)
    with pytest.raises(TendingError, match=message):
        action(old.parent / name)
    assert [path.read_bytes() for path in old.parent.iterdir()] == [b"old"]


def test_checking_leaves_no_trace(tmp_path):
    check_writable(tmp_path / "new.csv")
    assert not list(tmp_path.iterdir())
