import pytest

from h2map.tables.countries import _countries, country_name, to_iso3

SPELLINGS = {
    "LAO": ["Laos", "Lao PDR", "Lao P.D.R.", "Lao, People's Democratic Republic", "la", " lao "],
    "MMR": ["Burma", "Myanmar (Burma)", "MYANMAR*", "Myanmar [1]"],
    "VNM": ["Viet Nam", "Việt Nam", "Vietnam (VNM)", "ＶＮＭ", "VNM."],
    "BRN": ["Brunei", "Brunei Darussalam"],
    "NAM": ["NA", "Namibia"],
    "KOR": ["Korea", "Korea, Rep."],
    "PRK": ["Korea, D.P.R.", "Korea, Dem. People's Rep."],
    "COD": ["Congo (Democratic Republic of)", "Congo, Dem. Rep."],
    "COG": ["Congo (Republic of)", "Congo, Rep."],
    "CIV": ["Côte d’Ivoire", "Cote d'Ivoire"],
    "USA": ["U.S.", "United States of America"],
    "GBR": ["UK", "GB"],
    None: ["", "n/a", "Abu Dhabi", "Source: Bank of Thailand", "Malaysia (Sabah)", "Asia", "the"],
}


@pytest.mark.parametrize(("iso3", "names"), SPELLINGS.items())
def test_spellings(iso3, names):
    assert {name: to_iso3(name) for name in names} == dict.fromkeys(names, iso3)


def test_every_country_is_found_by_its_own_names():
    assert len(_countries()) > 240
    for row in _countries():
        for name in (row["ISO3"], country_name(row["ISO3"]), row["name_official"]):
            assert to_iso3(name) == row["ISO3"], name
