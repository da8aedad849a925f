"""The list of parts. Costs, networks, result columns, analyses and figures all follow it.

The colours are after the palettes of Okabe and Ito and of Paul Tol, which readers with colour
blindness can tell apart.
"""

from h2map.parts import build, rows
from h2map.parts.part import GAS, MW, MWH, T_PER_H, TONNES, Layout, Part

GRID = "grid"

PARTS = (
    Part(
        name="pv",
        label="PV",
        colour="#e69f00",
        size=MW,
        rows=rows.GENERATOR,
        build=build.generator,
        supplies_power=True,
        also_called="solar|pv solar|(utility scale )?(solar )?(pv|photovoltaics?)",
    ),
    Part(
        name="wind",
        label="Wind",
        colour="#56b4e9",
        size=MW,
        rows=rows.GENERATOR,
        build=build.generator,
        supplies_power=True,
        also_called="onshore|onshore wind|wind onshore|onwind|wind power",
    ),
    Part(
        name=GRID,
        label="Grid",
        colour="#8c6d31",
        size=MW,
        rows=rows.GRID,
        build=build.grid,
        supplies_power=True,
        wacc_of="electrolyser",
        also_called="grid (link|connection)",
    ),
    Part(
        name="battery",
        label="Battery",
        colour="#cc79a7",
        size=MWH,
        rows=rows.BATTERY,
        build=build.battery,
        supplies_power=True,
        also_called="batteries|bess|(li(thium)? ion )?battery( energy)?( storage)?( system)?",
    ),
    Part(
        name="battery_inverter",
        label="Battery inverter",
        colour="#ebc0d8",
        size=MW,
        rows=rows.POWER,
        build=build.inverter,
        supplies_power=True,
        optional=True,
        wacc_of="battery",
    ),
    Part(
        name="electrolyser",
        label="Electrolyser",
        colour="#009e73",
        size=MW,
        rows=rows.ELECTROLYSER,
        build=build.electrolyser,
        also_called="electroly[sz]ers?|(hydrogen production )?electrolysis|(green )?hydrogen|h2",
    ),
    Part(
        name="compressor",
        label="Compressor",
        colour="#d55e00",
        size=MW,
        rows=rows.COMPRESSOR,
        build=build.compressor,
        also_called="(h2 |hydrogen )?compress(ors?|ion)",
    ),
    Part(
        name="storage",
        label="Hydrogen store",
        colour="#0072b2",
        size=MWH,
        rows=rows.STORE,
        build=build.hydrogen_store,
        also_called="(h2 |hydrogen |pipeline )?stor(age|e)",
    ),
    Part(
        name="water",
        label="Water",
        colour="#3a4450",
        size=None,
        rows=rows.WATER,
        used_by=("electrolyser", build.water_usd_per_mwh),
    ),
)

#: The products whose costs come with h2map, and what their converters are called.
PRODUCTS = {
    "ammonia": "Ammonia synthesis",
    "methanol": "Methanol synthesis",
    "liquid_hydrogen": "Liquefier",
}
_SPARE_COLOURS = ("#882255", "#332288", "#999933", "#44aa99", "#ddcc77", "#117733", "#aa4499")
_OFFSHORE = "offshore|offshore wind|wind offshore|offwind"
_HYDRO = "hydro|hydro ?power|hydroelectric(ity)?"


def parts_of(layout: Layout) -> tuple[Part, ...]:
    """The parts that a plant of this layout may have, the optional ones included."""
    parts = []
    for part in PARTS:
        if part.name == GRID:
            parts += [generator(name, number) for number, name in enumerate(layout.generators)]
        if part.name != GRID or layout.grid:
            parts.append(part)
    return (*parts, *product_parts(layout.product))


def known_parts() -> tuple[Part, ...]:
    """Every part that exists without the user naming it."""
    return (*PARTS, *(part for product in PRODUCTS for part in product_parts(product)))


def generator(name: str, number: int) -> Part:
    """The user's further generator of this name. Its number chooses its colour."""
    spelt = name.replace("_", " ")
    usual = [names for names in (_OFFSHORE, _HYDRO) if spelt in names.replace(" ?", "").split("|")]
    return Part(
        name=name,
        label=spelt.capitalize(),
        colour=spare_colour(number),
        size=MW,
        rows=rows.GENERATOR,
        build=build.generator,
        supplies_power=True,
        wacc_of="wind",
        also_called="|".join(usual),
    )


def product_parts(product: str) -> tuple[Part, ...]:
    """The converter and the tank of a product."""
    if product == GAS:
        return ()
    spelt = product.replace("_", " ").capitalize()
    return (
        Part(
            name=product,
            label=PRODUCTS.get(product, f"{spelt} plant"),
            colour="#6a3d9a",
            size=T_PER_H,
            rows=rows.PRODUCT,
            build=build.converter,
            wacc_of="electrolyser",
        ),
        Part(
            name=f"{product}_tank",
            label=f"{spelt} tank",
            colour="#b9a3d6",
            size=TONNES,
            rows=rows.TANK,
            build=build.tank,
            optional=True,
            wacc_of="electrolyser",
        ),
    )


def listed(name: str) -> Part:
    """The entry of this name in the list."""
    return next(part for part in PARTS if part.name == name)


def label_of(name: str) -> str:
    """What a part, or anything else in the cost table, is called in figures."""
    labels = (part.label for part in known_parts() if part.name == name)
    return next(labels, name.replace("_", " ").capitalize())


def spare_colour(number: int) -> str:
    """A colour that no listed part has."""
    return _SPARE_COLOURS[number % len(_SPARE_COLOURS)]
