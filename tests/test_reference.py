from support.studies import ROOT

from h2map.analyses.registry import FullConfig
from h2map.config.messages import section_of, walk
from h2map.reference import renewed


def test_the_docs_hold_the_current_reference():
    page = (ROOT / "docs/configuration.md").read_text(encoding="utf-8")
    assert page == renewed(page), "Run: python -m h2map.reference docs/configuration.md"


def test_every_key_is_described():
    bare = [
        key for key, f in walk(FullConfig) if not f.description and not section_of(f.annotation)
    ]
    assert bare == []
