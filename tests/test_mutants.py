"""Which mutants are tried."""

from collections import Counter

import pytest

from tools.book.notebooks import BookError
from tools.mutants import claims, forms, rules
from tools.mutants.__main__ import jobs


def test_a_sample_has_each_kind_and_follows_its_seed():
    sample = jobs(sample=2, seed="a")
    assert Counter(kind for kind, _ in sample) == {claims.fates: 2, forms.fates: 2, rules.fates: 2}
    assert sample == jobs(sample=2, seed="a") != jobs(sample=2, seed="b")


def test_only_a_chapter_with_no_claim_is_never_drawn():
    never = {subject.stem for _, subject in set(jobs()) - set(jobs(sample=1000))}
    assert "index" in never and not never & {"feasibility", "lemmas", "tutorial"}


def test_a_name_picks_one_chapter():
    assert [(kind, path.stem) for kind, path in jobs(["lemmas"])] == [(claims.fates, "lemmas")]
    with pytest.raises(BookError, match="no chapter 'typo'"):
        jobs(["typo"])
