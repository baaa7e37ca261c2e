import pyarrow as pa

from drama_core.io.tables.cells import tidy


def test_tidy_cells_have_plain_digits_and_whole_letters():
    cells = pa.array(["x", "Köln", "Ko\u0308ln", "", "서울", "１０００１", " a\u00a0b "])
    assert tidy(cells[1:]).to_pylist() == ["Köln", "Köln", "", "서울", "10001", "a b"]
