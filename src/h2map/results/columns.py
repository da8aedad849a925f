"""The columns of `regions.csv`, which follow the list of parts."""

from collections.abc import Collection, Sequence

import pandas as pd

from h2map.parts import build
from h2map.parts.catalogue import generator, known_parts, product_parts, spare_colour
from h2map.parts.part import GAS, MW, MWH, Part, Size

#: Any cost of a customised network that belongs to none of its components.
OTHER = Part(name="other", label="Other", colour="#999999", size=None)

_PER_KG = "_usd_per_kg"


def is_generator(part: Part) -> bool:
    """Whether a part follows a profile, and so has full-load hours."""
    return part.build is build.generator


def figure_columns(parts: Sequence[Part], product: str) -> list[str]:
    """The columns of numbers that a plant of these parts has."""
    columns = [
        "lcoh_usd_per_kg",
        "lcoh_usd_per_mwh",
        "lcoe_usd_per_mwh",
        "electricity_cost_usd_per_mwh",
        *(part.size_column for part in parts if part.size),
        *(f"{part.name}_flh" for part in parts if is_generator(part)),
        "electrolyser_flh",
        "curtailment_share",
        *(part.name + _PER_KG for part in (*parts, OTHER)),
        "hydrogen_t_per_year",
        "annual_cost_usd",
        "cost_usd_per_t",
        "grid_share",
        "kg_co2_per_kg",
    ]
    if product != GAS:
        columns += ["cost_usd_per_mwh", "product_t_per_year"]
        columns += [f"{part.name}_usd_per_t" for part in (*parts, OTHER)]
    return columns


def users_part(name: str, size: Size, number: int) -> Part:
    """A component that a `customise` function added. Its number chooses its colour."""
    label = name.replace("_", " ").capitalize()
    return Part(name=name, label=label, colour=spare_colour(number), size=size)


def product_of(table: pd.DataFrame) -> str:
    """What the plants of a table of results make. Tables of version 0.1 do not say."""
    return str(table["product"].iloc[0]).replace("-", "_") if "product" in table else GAS


def parts_in(columns: Collection[str], product: str = GAS) -> list[Part]:
    """The parts whose costs a table of results has, in its order, with `other` last."""
    listed = {part.name: part for part in (*known_parts(), *product_parts(product))}
    names = [column.removesuffix(_PER_KG) for column in columns if column.endswith(_PER_KG)]
    parts: list[Part] = []
    own = 0
    for name in names:
        if name == OTHER.name or name.split("_")[0] == "lcoh":
            continue
        if name in listed and (not listed[name].size or listed[name].size_column in columns):
            parts.append(listed[name])
            continue
        if f"{name}_flh" in columns:
            parts.append(generator(name, own))
        else:
            parts.append(users_part(name, MWH if f"{name}_mwh" in columns else MW, own))
        own += 1
    return [*parts, OTHER]
