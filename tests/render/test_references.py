import re

from reportgen.core.tables.catalogue import INTERVAL_METHODS
from reportgen.document.model import references
from reportgen.document.model.text import plain


def test_a_reference_ends_with_its_doi_where_it_has_one():
    assert plain(references.reference("zou")).endswith("Am J Epidemiol. 2004;159:702–706. doi:10.1093/aje/kwh090")
    assert plain(references.reference("holm")).endswith("1979;6:65–70.")


def test_each_doi_is_well_formed_and_belongs_to_one_source():
    dois = references._DOIS
    assert dois.keys() <= references._SOURCES.keys() and len(set(dois.values())) == len(dois)
    assert all(re.fullmatch(r"10\.[0-9]{4}/\S+[^.]", doi) for doi in dois.values())


def test_every_method_cites_a_known_source():
    assert {key for method in INTERVAL_METHODS.values() for key in method.references} <= references._SOURCES.keys()
