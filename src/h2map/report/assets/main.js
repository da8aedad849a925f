// What is chosen, and the controls that change it.

document.body.classList.add("scripted");

let state = {};
/** The region that the reader asked for. Until then, or where a scenario lacks it, the cheapest. */
let wantedId = null;
/** Counts the edits, so that each part of the page can tell when its figures have changed. */
let edition = 0;

const editor = new Editor(() => {
  applyEdits();
  edition += 1;
  update();
});
const map = new RegionMap(choose);
const table = new RegionTable((id) => {
  choose(id);
  map.reveal();
  byId("detail").focus({ preventScroll: true });
  byId("region-card").scrollIntoView();
});

function cheapest(scenario) {
  const cost = (region) => region.values[lcoh.index] ?? Infinity;
  return scenario.regions.reduce((best, region) => (cost(region) < cost(best) ? region : best));
}

function render() {
  const scenario = scenarios[byId("scenario").value];
  if (scenario !== state.scenario) {
    for (const part of document.querySelectorAll("[data-scenario]")) {
      part.hidden = Number(part.dataset.scenario) !== scenario.index;
    }
    Object.assign(lcoh, scenario.cost);
    byId("title").textContent = byId("measure").options[lcoh.index].textContent = lcoh.title;
    listRegions(scenario);
  }
  const region = scenario.regionById.get(wantedId) ?? cheapest(scenario);
  const measure = measures[byId("measure").value];
  rescale(scenario, measure);
  if (scenario !== state.scenario || edition !== state.edition) {
    editor.show(scenario);
    showSummary(scenario);
  }
  state = { scenario, region, measure, edition };
  byId("region").value = region.region;
  map.show(state);
  table.show(state);
  showDetail(state);
}

function update() {
  render();
  writeLink(state, wantedId);
  const { scenario, region, measure } = state;
  byId("announcer").textContent =
    `${region.name}, scenario ${scenario.name}. ${measure.title}: ${describe(region, measure)}.`;
}

function choose(id) {
  wantedId = id;
  update();
}

byId("scenario").addEventListener("change", update);
byId("measure").addEventListener("change", update);
byId("region").addEventListener("change", (event) => {
  choose(event.target.value);
  map.reveal();
});

byId("save-picture").addEventListener("click", () => savePicture(state, (id) => map.fill(id)));

function followLink() {
  wantedId = readLink();
  applyEdits();
  edition += 1;
  render();
}

addEventListener("hashchange", followLink);

// Paper cannot unfold anything, so the assumptions are opened for it.
addEventListener("beforeprint", () => {
  const folded = document.querySelectorAll("#assumptions details:not([open])");
  for (const part of folded) part.open = true;
  addEventListener("afterprint", () => folded.forEach((part) => (part.open = false)), { once: true });
});
matchMedia("print").addEventListener("change", () => map.fit());

followLink();
