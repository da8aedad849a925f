import pickle

import pytest
from support.tables import write, write_workbook

from h2map.config.economics import WaccSettings
from h2map.economics.wacc import FINANCED, read_wacc
from h2map.errors import InputError

STUDY = {"BRN": 5.48, "KHM": 12.64, "IDN": 7.38, "LAO": 19.23, "MYS": 6.35}
STUDY |= {"MMR": 19.23, "PHL": 7.38, "SGP": 4.60, "THA": 6.94, "VNM": 9.00}


def read(source, **settings):
    return read_wacc(WaccSettings(source=source, **settings))


def percent(table, country, region=None):
    return [round(100 * rate, 2) for rate in table.rates(country, region).values()]


def test_the_shipped_table_says_what_it_is():
    table = pickle.loads(pickle.dumps(read_wacc(WaccSettings())))
    assert {country: percent(table, country)[0] for country in STUDY} == STUDY
    assert "not a true WACC" in " ".join(table.notes)
    assert table.to_frame().iloc[0].to_dict() == {
        "country": "BRN",
        "technology": "all",
        "wacc": 0.0548,
    }


def test_one_rate():
    read(0.0).require(["THA"], {"a": "THA"})
    assert read(0.0).rates("THA", "a") == {part.name: 0 for part in FINANCED}


@pytest.mark.parametrize(
    "text",
    [
        "country,wacc\nID,0.0738\nNA,0.09\n",
        "id,Country,WACC (%)\n1,Indonesia,7.38\n2,Namibia,9\n",
        "Our rates\n\nLand;Discount rate\nIDN;7,38 %\nNAM;9,000\n* Indonesia, Namibia: guesses\n",
        "country,region,wacc\nIDN,Asia,7.38\nNAM,Africa,9\nIDN,Asia,7.38\n",
        "region\twacc\nIndonesia\t7.38\nNamibia\t9\n",
        "country,year,value\nIDN,2030,7.38\nNAM,2030,9\n",
        "country,real wacc,offshore wacc\n,%,%\nIDN,7.38,12\nNAM,9,12\n",
    ],
)
def test_layouts_of_one_rate_per_country(tmp_path, text):
    frame = read(write(tmp_path, text)).to_frame()
    assert frame.to_numpy().tolist() == [["IDN", "all", 0.0738], ["NAM", "all", 0.09]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("country,wacc\nIDN,7\nTHA,0.07\nLAO,9\n", "row 3.*mix fractions and percent"),
        ("country,wacc (%)\nIDN,0.07\n", "heading says percent"),
        ("country,wacc\nIDN,738\n", "row 2.*738% is outside"),
        ("country,wacc\nIDN,-2%\n", "outside"),
        ("country,wacc\nIDN,7,38\n", "more cells"),
        ("country,wacc\nIDN,7\nIndonesia,8\n", "row 3.*8% here and 7% in row 2"),
        ("country,iso3,wacc\nIndonesia,IND,7\n", "both IDN and IND"),
        ("country,real wacc,nominal wacc\nIDN,7,9\n", r"set wacc\.column"),
        ("country,tax rate\nIDN,22\n", r"Set wacc\.column to one of 'country', 'tax rate'"),
        ("country,2025,2030\nIDN,7,9\n", r"Set wacc\.year"),
        ("country,technology,wacc\nIDN,all,7\nIDN,electroliser,9\n", "Write electrolyser"),
        ("country,technology,wacc\nIDN,all,7\n,pv,9\n", "row 3: it has no country"),
        ("country,wacc\nAtlantis,7\n", "no row with a rate"),
    ],
)
def test_what_is_unclear_stops(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(write(tmp_path, text))


def test_settings_choose(tmp_path):
    path = write(tmp_path, "country,2025,2030,Mine\nIDN,7,9,0.5\n")
    assert percent(read(path, year=2030), "IDN")[0] == 9
    assert percent(read(path, column="mine", unit="percent"), "IDN")[0] == 0.5
    with pytest.raises(InputError, match="not for 2040"):
        read(path, year=2040)
    path = write(tmp_path, "country,year,wacc\nIDN,2025,7\nIDN,2030,9\n")
    assert percent(read(path, year=2030), "IDN")[0] == 9


def test_a_chosen_column_of_one_technology_serves_all(tmp_path):
    path = write(tmp_path, "country,pv wacc,wind wacc\nIDN,6,7\n")
    assert percent(read(path, column="pv wacc"), "IDN") == [6] * 6


def test_a_second_block_has_its_own_columns(tmp_path):
    rows = [
        ["Premiums"],
        ["Country", "Rating", "Country Risk Premium", "Total Equity Risk Premium"],
        ["Abu Dhabi", "Aa2", 0.01, 0.05],
        ["Laos", "Caa3", 0.14, 0.19],
        ["Frontier markets"],
        ["Country", "ERP", "CRP", "Default Spread"],
        ["Brunei", 0.055, 0.009, 0.006],
    ]
    path = write_workbook(tmp_path, {"Other": rows[:4], "ERPs by country": rows})
    assert read(path).to_frame().wacc.tolist() == [0.19, 0.055]


def test_technologies_long_and_wide(tmp_path):
    wide = "country,Solar PV,Onshore wind,Offshore wind,Battery,Electrolyzer\nTHA,5,6,20,7,8\n"
    names, values = (line.split(",")[1:] for line in wide.splitlines())
    rows = "".join(f"THA,{name},{value}\n" for name, value in zip(names, values, strict=True))
    for text in (wide, "country,technology,wacc\n" + rows):
        table = read(write(tmp_path, text))
        assert percent(table, "THA") == [5, 6, 7, 8, 8, 8]
        assert "storage takes that of electrolyser" in " ".join(table.notes)


def test_gaps_stop_unless_the_user_fills_them(tmp_path):
    path = write(tmp_path, "country,pv,wind\nTHA,5,6\nLAO,,\n")
    with pytest.raises(InputError, match=r"(?s)battery.*THA.*LAO.*MMR.*same_as"):
        read(path).require(["THA", "LAO", "MMR"])
    with pytest.raises(InputError, match="battery"):
        read(path, same_as={"battery": "electrolyser", "electrolyser": "battery"}).rates("THA")
    table = read(path, same_as={"electrolyser": "wind", "pv": "wind"}, fallback="10%")
    table.require(["THA", "LAO"])
    assert percent(table, "THA") == [5, 6, 10, 6, 6, 6]
    assert (table.gaps("THA"), percent(table, "LAO")) == (["battery"], [10] * 6)


def test_no_general_rate_hides_a_misspelt_country(tmp_path):
    path = write(tmp_path, "country,technology,wacc\nTHA,all,7\nThailnd,pv,5\n")
    with pytest.raises(InputError, match="row 3: 'Thailnd' is not a country"):
        read(path, fallback=0.1).require(["THA"])


def test_regions(tmp_path):
    text = "country,region,technology,wacc\nIDN,,,7\nIDN,ID-JB,,8\nIDN,id-jb,pv,5\nTHA,TH-1,,9\n"
    table = read(write(tmp_path, text))
    table.require(["IDN"], {"ID-JB": "IDN", "ID-AC": "IDN"})
    assert percent(table, "IDN", "ID-JB") == [5, 8, 8, 8, 8, 8]
    assert percent(table, "IDN", "ID-AC") == [7] * 6
    assert list(table.to_frame()) == ["country", "region", "technology", "wacc"]
    with pytest.raises(InputError, match=r"(?s)TH-2 in Thailand.*'ID-JB' \(row"):
        table.require(["IDN", "THA"], {"ID-AC": "IDN", "TH-1": "THA", "TH-2": "THA"})


def test_regions_without_countries(tmp_path):
    table = read(write(tmp_path, "region,wacc\nID-JB,8\nTH-1,9\n"))
    table.require(["IDN"], {"ID-JB": "IDN"})
    assert percent(table, "IDN", "ID-JB") == [8] * 6


def test_damodaran_as_published(reference_data):
    table = read(reference_data / "wacc/ctryprem_2024-01.xlsx")
    assert {country: percent(table, country)[0] for country in STUDY} == STUDY
    table = read(reference_data / "wacc/ctryprem_2022-01.xlsx")
    assert (percent(table, "BRN")[0], percent(table, "LAO")[0]) == (5.08, 13.14)
    with pytest.raises(InputError, match=r"Brunei.*Myanmar"):
        read(reference_data / "wacc/ctryprem-export.csv").require(STUDY)


def test_hatton_and_irena_as_published(reference_data):
    table = read(reference_data / "wacc/hatton-wacc-estimates.csv", year=2030)
    assert percent(table, "THA") == [8.89, 8.89, 9.82, 10.67, 10.67, 10.67]
    lent = {"battery": "pv", "electrolyser": "pv"}
    table = read(reference_data / "wacc/irena-cost-of-capital.csv", same_as=lent)
    assert percent(table, "THA") == [4.5, 5.8, 4.5, 4.5, 4.5, 4.5]
    assert (percent(table, "NAM")[0], percent(table, "IDN")[0]) == (4.2, 6)


@pytest.mark.parametrize(
    "header",
    [
        ",2030,,2040,\nCountry,Solar,Wind,Solar,Wind",
        "Country,2030,,2040,\n,Solar,Wind,Solar,Wind",
        ",WACC,,,\nTechnology,Solar,Wind,Solar,Wind\nYear,2030,2030,2040,2040\nCountry,,,,",
    ],
)
def test_a_header_of_several_rows(tmp_path, header):
    table = read(write(tmp_path, f"{header}\nTHA,5,6,7,8\n"), year=2040, fallback=0.1)
    assert percent(table, "THA")[:3] == [7, 8, 10]


def test_a_rate_for_the_plant_and_a_note_of_other_columns(tmp_path):
    header = ",".join(f"{name} interest rate" for name in ("Solar", "Wind", "Plant", "Road"))
    table = read(write(tmp_path, f"Country,{header}\nTHA,5,6,7,8\n"))
    assert percent(table, "THA") == [5, 6, 7, 7, 7, 7]
    assert "Left out the columns 'Road interest rate'" in " ".join(table.notes)
