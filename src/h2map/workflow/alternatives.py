"""What the plants that are stored for the report's page depend on. Country rates are left out."""

from pathlib import Path

from h2map.config.schema import Config
from h2map.errors import InputError
from h2map.files import locate
from h2map.results.alternatives import USUAL_PLANTS
from h2map.results.assumptions import Assumptions
from h2map.results.rate_offsets import Offsets, rate_offsets
from h2map.tables.countries import ALL
from h2map.workflow import stages
from h2map.workflow.study import Study, Wildcards
from h2map.workflow.workload import Work


def _files(config: Config) -> list[Path]:
    source = config.wacc.source
    wacc = locate(source) if isinstance(source, str) else None
    return [path for path in stages.table_files(config) if path != wacc]


STAGE = stages.Stage(tuple(name for name in stages.PLANTS.sections if name != "wacc"), _files)
WORK = Work("store_plants", STAGE, cases=lambda config, assumptions: USUAL_PLANTS)


class Alternatives:
    """The stored plants of a study's scenarios, as the rules see them."""

    def __init__(self, study: Study) -> None:
        self._study = study
        self._read: dict[str, Assumptions] = {}

    def path(self, scenario: str = "{scenario}") -> str:
        """The file of a scenario's plants along the WACC."""
        return self._study.stored("alternatives", scenario, "json")

    def files(self, _: Wildcards) -> list[str]:
        """Those that every run makes: of the scenarios that `cuts` serves."""
        return [self.path(name) for name in self._study.scenarios if self._is_quick(name)]

    def offsets(self, wildcards: Wildcards) -> Offsets:
        """A rule's `params.offsets`, which is all that its job sees of the WACC table."""
        countries = self._study.config(wildcards).chosen_countries or ()
        return rate_offsets(self._assumptions(wildcards["scenario"]).wacc, countries)

    def _assumptions(self, scenario: str) -> Assumptions:
        if scenario not in self._read:
            self._read[scenario] = Assumptions.read(self._study.scenarios[scenario])
        return self._read[scenario]

    def _is_quick(self, scenario: str) -> bool:
        study = self._study
        known = study.known_regions.get(study.regions({"scenario": scenario}))
        countries = known.values() if known else study.scenarios[scenario].chosen_countries
        try:
            return self._assumptions(scenario).methods(countries or [ALL]) == {"cuts"}
        except InputError:  # the countries are not known yet, and the costs are by country
            return False
