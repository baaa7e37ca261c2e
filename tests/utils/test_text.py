import pandas as pd

from drama_core._utils.text import (
    amount,
    csv_bytes,
    hover,
    markdown,
    plus_minus,
    typeset,
    typeset_label,
    without_markdown,
)


def test_markdown_and_hover_text_stay_text():
    assert markdown("**a** <b> $x$") == r"\*\*a\*\* \<b\> \$x\$"
    assert "://" not in markdown("http://example.org").replace("\\", "")
    assert hover("<a href='x'>%{y}") == "&lt;a href='x'&gt;%&#123;y}"


def test_no_csv_cell_is_a_formula():
    table = pd.DataFrame({"=name": ["=1+1", " @x", "-2+3", "fine"], "number": [-1, 2, 3, 4]})
    assert csv_bytes(table).decode("utf-8-sig").split("\r\n")[:-1] == [
        "'=name,number",
        "'=1+1,-1",
        "' @x,2",
        "'-2+3,3",
        "fine,4",
    ]


def test_numbers():
    assert amount(-2.2249e-5) == "-0.0000222"
    assert [amount(x) for x in (0, 1e-12, 0.12345, 2.0, 99.96, 5123.4)] == [
        "0",
        "1.00 × 10⁻¹²",
        "0.123",
        "2.00",
        "100",
        "5,123",
    ]
    assert plus_minus(0.7531, 0.0828) == "0.753 ± 0.083"
    assert [amount(x, "CHF") for x in (60, 130, 2.5)] == ["60 CHF", "130 CHF", "2.50 CHF"]
    assert plus_minus(20024.4, 155.2, "km") == "20,024 ± 155 km"
    assert plus_minus(0.7531e-9, 0.0828e-9) == "(7.53 ± 0.83) × 10⁻¹⁰"


def test_no_spread_in_a_sample_is_no_certainty():
    assert plus_minus(0.0, 0.0) == "0 (no spread in the sample)"
    assert plus_minus(2.0, float("nan"), "km") == "2.00 km (margin unknown)"


def test_rates_are_typeset_and_the_words_between_them_can_be_escaped():
    assert typeset("like T^0.25 log^0.75 T.") == r"like $T^{0.25} \log^{0.75} T$."
    assert typeset("√(T log T), √T or log² T") == r"$\sqrt{T \log T}$, $\sqrt{T}$ or $\log^{2} T$"
    assert typeset("at most log T (*1*)", markdown) == r"at most $\log T$ \(\*1\*\)"
    assert typeset("a catalog Table") == "a catalog Table"
    assert typeset_label("T^0.42 log T") == "<i>T</i><sup>0.42</sup> log <i>T</i>"


def test_a_sentence_loses_its_markdown_and_keeps_the_users_text():
    name = r"*Q1* costs $5 to $6 \ <b> @home"
    sentence = f"**{markdown(name)}.** " + typeset("It grows like √T, T^0.25 or log² T.")
    assert without_markdown(sentence) == f"{name}. It grows like √T, T^0.25 or log^2 T."
