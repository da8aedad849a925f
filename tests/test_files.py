import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from h2map.errors import InputError
from h2map.files import atomic, check_format, safe_name


@given(st.text(st.characters(codec="utf-8")), st.text(st.characters(codec="utf-8")))
def test_safe_names_are_plain_and_distinct(one, other):
    assert re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9._-]*", safe_name(one))
    assert (safe_name(one) == safe_name(other)) == (one == other)


def test_usual_ids_are_their_own_file_names():
    assert [safe_name(name) for name in ("THA.1_1", "ID-JB")] == ["THA.1_1", "ID-JB"]
    assert safe_name("../a").startswith("a-") and safe_name("CON") != "CON"


def test_a_failed_write_leaves_the_old_file(tmp_path):
    (tmp_path / "a.txt").write_text("old")
    with pytest.raises(RuntimeError), atomic(tmp_path / "a.txt") as draft:
        draft.write_text("half")
        raise RuntimeError
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_later_format_is_refused():
    with pytest.raises(InputError, match="Upgrade h2map"):
        check_format(99, "a.parquet")
