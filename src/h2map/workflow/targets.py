"""The files of a study's optional targets, and which of their chapters are up to date."""

from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path
from typing import Any

from h2map.config.load import BASE
from h2map.workflow import stages
from h2map.workflow.analysis import Output
from h2map.workflow.study import Study, Wildcards

#: A scenario, and an output that is made for it. An overall output counts as one of `base`.
Made = tuple[str, Output]


class Targets:
    """The optional targets of the study's analyses."""

    def __init__(self, study: Study) -> None:
        self.study = study
        self.by_name = {target.name: target for each in study.analyses for target in each.targets}
        self._outputs = {
            output.name: output for target in self.by_name.values() for output in target.outputs
        }

    def files(self, target: str) -> list[str]:
        """The results of a target, in all scenarios."""
        return [
            path for made in self._made(self.by_name[target].outputs) for path in self._files(*made)
        ]

    def chapter_files(self, wildcards: Wildcards) -> list[str]:
        """The results that make up a chapter of one scenario."""
        return self._files(wildcards["scenario"], self._outputs[wildcards["chapter"]])

    def current(self, asked: Iterable[str]) -> list[Made]:
        """The outputs of the targets `asked` for, and those made with the present inputs.

        One that is out of date drops out, so that a change of costs does not have to wait for it.
        """
        targets = [self.by_name[name] for name in asked if name in self.by_name]
        wanted = {output.name for target in targets for output in target.outputs}
        return [
            (scenario, output)
            for scenario, output in self._made(self._outputs.values())
            if output.name in wanted or Path(self._mark(scenario, output)).exists()
        ]

    def marks(self, outputs: Iterable[Made]) -> list[str]:
        """The files that mark these outputs as made with the present inputs."""
        return [self._mark(*made) for made in outputs]

    def chapters(self, outputs: Iterable[Made]) -> list[tuple[str, dict[str, Any]]]:
        """Each output's scenario and chapter, as plain values for a rule's `params`."""
        return [(scenario, asdict(output.chapter)) for scenario, output in outputs]

    def _made(self, outputs: Iterable[Output]) -> list[Made]:
        return [
            (scenario, output)
            for output in outputs
            for scenario, config in self.study.scenarios.items()
            if output.applies(config) and (scenario == BASE or not output.chapter.overall)
        ]

    def _files(self, scenario: str, output: Output) -> list[str]:
        folder = self.study.results if output.chapter.overall else self.study.overall(scenario)
        return [f"{folder}/{name}" for name in output.chapter.files]

    def _mark(self, scenario: str, output: Output) -> str:
        inputs: Any
        if output.chapter.overall:
            inputs = [(name, self._inputs(name, output)) for name in self.study.scenarios]
        else:
            inputs = self._inputs(scenario, output)
        return self.study.stored(f"{output.name}-{stages.short_hash(inputs)}", scenario, "done")

    def _inputs(self, scenario: str, output: Output) -> list[tuple[str, str]]:
        config = self.study.scenarios[scenario]
        used = (*self.study.shared_stages, stages.PLANTS, *output.stages)
        return [
            (stage.key(config), self.study.stamp(stage)({"scenario": scenario})) for stage in used
        ]
