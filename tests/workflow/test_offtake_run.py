import openpyxl
import pandas as pd
from support.studies import small_study, snakemake


def test_a_folder_of_profiles_is_financed_on_defaults(tmp_path):
    folder = small_study(tmp_path, maps={"dpi": 60}) / "base" / "finance"
    wanted = ("hydrogen.png", "hydrogen_cashflows/north.xlsx")
    snakemake(tmp_path, *((folder / name).relative_to(tmp_path).as_posix() for name in wanted))

    table = pd.read_csv(folder / "hydrogen.csv", index_col=0)
    prices = table["bankable_price_usd_per_kg"]
    assert set(prices.index[prices > table["lcoh_usd_per_kg"]]) == {"north", "south", "west"}
    assert set(prices.index[prices.isna() & table["reason"].notna()]) == {"tiny", "blank"}
    assert (folder / "hydrogen_support.png").read_bytes().startswith(b"\x89PNG")
    assert openpyxl.load_workbook(folder / wanted[1])["Results"]["A1"].value.endswith("Miền Bắc")
