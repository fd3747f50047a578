import pytest
from lxml import html as trees

from polystate.render.html import elements


def plain(markup):
    return trees.fromstring(f"<p>{markup}</p>").text_content().replace("\xa0", " ")


@pytest.mark.parametrize(
    ("complement", "text"),
    [(0, "1"), (0.25, "0.75"), (1.234e-7, "0.999999877"), (2e-20, "1 − 2 × 10−20"), (1, "0")],
)
def test_a_probability_is_never_rounded_to_one(complement, text):
    assert plain(elements.probability(1 - complement, complement)) == text


def test_large_numbers_are_readable():
    assert plain(elements.number(-1234567.8)) == "−1,234,570"
    assert plain(elements.count(3**10_000, "vector")) == "about 1.63 × 104771 vectors"
