"""How parts, parameters and numbers are written in figures."""

from h2map.parts.catalogue import label_of

#: The generators within a sentence, and as the title of a panel.
TECHNOLOGY_NAMES = {"pv": "solar PV", "wind": "onshore wind"}
TECHNOLOGY_TITLES = {"pv": "Solar PV", "wind": "Onshore wind"}
LAND_LIMITED = "Limited by land"
MADE_WITH = "Made with h2map."
LOWER_COLOUR, HIGHER_COLOUR = "#0072b2", "#e69f00"


def parameter_label(name: str) -> str:
    """`pv.capex` as "PV CAPEX"."""
    if name == "wacc":
        return "WACC"
    part, parameter = name.split(".")
    words = parameter.upper() if parameter in ("capex", "opex") else parameter.replace("_", " ")
    return f"{label_of(part)} {words.removesuffix(' factor')}"


def number_format(typical: float) -> str:
    """A format that gives numbers of this size about three digits."""
    return ",.2f" if abs(typical) < 20 else ",.1f" if abs(typical) < 200 else ",.0f"
