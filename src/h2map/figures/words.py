"""How parts, parameters and numbers are written in figures."""

PART_LABELS = {
    "pv": "PV",
    "wind": "Wind",
    "battery": "Battery",
    "electrolyser": "Electrolyser",
    "compressor": "Compressor",
    "storage": "Hydrogen store",
    "water": "Water",
    "other": "Other",
}
#: The generators within a sentence, and as the title of a panel.
TECHNOLOGY_NAMES = {"pv": "solar PV", "wind": "onshore wind"}
TECHNOLOGY_TITLES = {"pv": "Solar PV", "wind": "Onshore wind"}
#: After Okabe and Ito's palette, which readers with colour blindness can tell apart.
PART_COLOURS = {
    "pv": "#e69f00",
    "wind": "#56b4e9",
    "battery": "#cc79a7",
    "electrolyser": "#009e73",
    "compressor": "#d55e00",
    "storage": "#0072b2",
    "water": "#3a4450",
    "other": "#999999",
}
LOWER_COLOUR, HIGHER_COLOUR = "#0072b2", "#e69f00"


def parameter_label(name: str) -> str:
    """`pv.capex` as "PV CAPEX"."""
    if name == "wacc":
        return "WACC"
    part, parameter = name.split(".")
    words = parameter.upper() if parameter in ("capex", "opex") else parameter.replace("_", " ")
    return f"{PART_LABELS[part]} {words}"


def number_format(typical: float) -> str:
    """A format that gives numbers of this size about three digits."""
    return ",.2f" if abs(typical) < 20 else ",.1f" if abs(typical) < 200 else ",.0f"
