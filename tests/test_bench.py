import pytest

from tools.bench.__main__ import sections
from tools.bench.page import PAGE, with_section


@pytest.mark.parametrize("name", sections(time_limit=0))
def test_each_section_replaces_only_its_own_results(name):
    page = PAGE.read_text("utf-8")
    rewritten = with_section(page, name, "new results")
    before, after = rewritten.split("\n\nnew results\n\n")
    assert page.startswith(before) and page.endswith(after)
    assert rewritten.count("<!--") == page.count("<!--")


def test_a_page_without_the_marks_is_refused():
    with pytest.raises(ValueError, match="'growth'"):
        with_section("<!-- make bench: growth -->\nprose", "growth", "new results")
