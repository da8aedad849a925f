// The panel of the chosen region: its costs, its plant and its inputs.

/** Label, column of regions.csv, unit and decimals. */
const LAND = [
  ["Area", "area_km2", "km²", 1],
  ["Land for PV", "pv_area_km2", "km²", 1],
  ["Land for wind", "wind_area_km2", "km²", 1],
];

const sizesOf = (scenario) =>
  scenario.parts.filter(({ column }) => column).map(({ label, column, unit }) => [label, column, unit, 1]);

const fullLoadsOf = (scenario) =>
  scenario.parts
    .filter(({ generates }) => generates)
    .map(({ name, label }) => [`${label} full load`, `${name}_flh`, "h/year", 0]);

/** A table from rows of label, figure and unit. */
function figureTable(rows) {
  const lines = rows.map(([label, figure, unit]) =>
    element(
      "tr",
      {},
      element("th", { scope: "row" }, label),
      element("td", { className: "number" }, figure),
      element("td", { className: "unit" }, unit),
    ),
  );
  return element("table", { className: "figures" }, element("tbody", {}, ...lines));
}

/** A table from rows of label, value and its text, with a bar for each value. */
function barTable(id, rows) {
  const longest = Math.max(...rows.map(({ value }) => value ?? 0));
  const lines = rows.map(({ label, value, text, faint }) => {
    const bar = element("span", { className: faint ? "length faint" : "length" });
    bar.style.width = value > 0 ? `${(100 * value) / longest}%` : "0";
    return element(
      "tr",
      {},
      element("th", { scope: "row" }, label),
      element("td", { className: "track" }, bar),
      element("td", { className: "number" }, text),
    );
  });
  return element("table", { id, className: "figures" }, element("tbody", {}, ...lines));
}

const heading = (text, unit = "") =>
  element("h3", {}, text, " ", element("span", { className: "unit" }, unit));

function figureRow(region, [label, column, unit, decimals], factor = 1) {
  const value = region.figure(column);
  if (value === Infinity) return [label, "No limit", ""];
  return [label, formatNumber(value === null ? null : value * factor, decimals), unit];
}

function breakdown(scenario, region) {
  const parts = scenario.parts
    .map(({ cost, label }) => [label, region.figure(cost) * scenario.costFactor])
    .filter(([, value]) => value !== 0)
    .map(([label, value]) => ({ label, value, text: formatNumber(value, lcoh.decimals) }));
  return [heading("Cost breakdown", lcoh.unit), barTable("breakdown", parts)];
}

function gridRows(scenario, region) {
  if (!scenario.parts.some(({ name }) => name === "grid")) return [];
  return [
    figureRow(region, ["From the grid", "grid_share", "%", 1], 100),
    figureRow(region, ["Grid emissions", "kg_co2_per_kg", "kg CO₂/kg H₂", 2]),
  ];
}

const capitalised = (text) => text[0].toUpperCase() + text.slice(1);

function plant(scenario, region) {
  const power = measures.filter(({ key }) => key === "lcoe" || key === "electricity_cost");
  const rows = [
    ...sizesOf(scenario).map((figure) => figureRow(region, figure)),
    figureRow(region, [`${capitalised(scenario.product)} delivered`, scenario.amount, "t/year", 0]),
    figureRow(region, ["Electrolyser full load", "electrolyser_flh", "h/year", 0]),
    figureRow(region, ["Curtailment", "curtailment_share", "%", 1], 100),
    figureRow(region, ["Available land taken", "land_share", "%", 1], 100),
    ...gridRows(scenario, region),
    ...power.map((measure) => [measure.label, formatMeasure(region, measure), measure.unit]),
  ];
  return [heading("Plant"), figureTable(rows)];
}

/** A cost to set beside those of other products: per MWh, or with no bar if it is no fuel. */
function asFuel(scenario, region) {
  if (!scenario.fuelCost) return { text: describe(region, { ...lcoh, ...scenario.cost }) };
  const value = region.figure(scenario.fuelCost) * data.money.perUsd;
  return { value, text: formatNumber(value, value < 200 ? 1 : 0) };
}

function acrossScenarios(chosen, id) {
  if (scenarios.length === 1) return [];
  const mixed = scenarios.some((scenario) => scenario.synthetic !== chosen.synthetic);
  const unlike = scenarios.some((scenario) => scenario.product !== chosen.product);
  const figure = (scenario, region) => {
    if (!region?.solved) return { text: region ? statusLabel(region) : "Not covered" };
    if (unlike) return asFuel(scenario, region);
    return { value: region.values[lcoh.index], text: formatMeasure(region, lcoh) };
  };
  const rows = scenarios.map((scenario) => ({
    label:
      scenario.name +
      (unlike && scenario.name !== scenario.product ? `: ${scenario.product}` : "") +
      (mixed && scenario.synthetic ? " (synthetic)" : "") +
      (scenario.edited ? " (edited)" : ""),
    ...figure(scenario, scenario.regionById.get(id)),
    faint: scenario !== chosen,
  }));
  const unit = unlike ? `${data.money.currency}/MWh of fuel (LHV)` : lcoh.unit;
  return [heading("In each scenario", unit), barTable("across", rows)];
}

function waccRows(scenario, region) {
  const rates = scenario.parts
    .map(({ name, label }) => [`WACC, ${label}`, region.figure(`wacc_${name}`)])
    .filter(([, rate]) => rate !== null);
  const same = new Set(rates.map(([, rate]) => rate)).size === 1;
  const shown = same ? [["WACC", rates[0][1]]] : rates;
  return shown.map(([label, rate]) => [label, formatNumber(100 * rate, 2), "%"]);
}

/** The cost table as it holds in a country: its own rows take the place of those for all. */
function countryCosts(scenario, region) {
  const rows = new Map();
  for (const row of scenario.costs) {
    const applies = row.country === region.country || (row.country === "all" && !rows.has(row.label));
    const factor = (row.parameter === "capex" && scenario.own.factors.get(row.technology)) || 1;
    const label = factor === 1 ? row.label : `${row.label} (edited)`;
    if (applies) rows.set(row.label, [label, formatNumber(tidy(row.value * factor), 10, 0), row.unit]);
  }
  const summary = element("summary", {}, `Costs in ${region.countryName}`);
  const open = byId("country-costs")?.open ?? false;
  return element("details", { id: "country-costs", open }, summary, figureTable([...rows.values()]));
}

function verdict(scenario, region) {
  if (!region.solved) {
    const status = element("b", {}, `${statusLabel(region)}: `);
    return [element("p", { className: "caution" }, status, region.reason)];
  }
  const costs = scenario.regions.filter(({ solved }) => solved).map(({ values }) => values[lcoh.index]);
  const rank = 1 + costs.filter((cost) => cost < region.values[lcoh.index]).length;
  const cost = element("b", {}, formatMeasure(region, lcoh));
  const place = `Rank ${formatNumber(rank, 0)} of ${formatNumber(costs.length, 0)}`;
  const ranked = element("span", { className: "muted" }, place);
  return [element("p", { className: "verdict" }, element("span", {}, cost, ` ${lcoh.unit} `), ranked)];
}

function landCaution(region) {
  const caution = (title, text) => [element("p", { className: "caution" }, element("b", {}, `${title}: `), text)];
  if (region.limited) {
    return caution(LIMITED, `with enough land there would be a ${region.solved ? "cheaper " : ""}plant.`);
  }
  if (region.figure("land_share") > 1.000001) {
    return caution("No cap on land", "this plant needs more land than the region has available.");
  }
  return [];
}

function showDetail({ scenario, region }) {
  const resources = [...fullLoadsOf(scenario), ...LAND];
  const inputs = [...waccRows(scenario, region), ...resources.map((figure) => figureRow(region, figure))];
  byId("detail").replaceChildren(
    element("h2", {}, region.name),
    element("p", { className: "muted" }, `${region.countryName} · ${region.region}`),
    ...verdict(scenario, region),
    ...landCaution(region),
    ...(region.solved ? breakdown(scenario, region) : []),
    ...acrossScenarios(scenario, region.region),
    ...(region.solved ? plant(scenario, region) : []),
    heading("Inputs"),
    figureTable(inputs),
    countryCosts(scenario, region),
  );
}

function listRegions(scenario) {
  const countries = [...scenario.countries].sort((a, b) => collator.compare(a[1], b[1]));
  const groups = new Map(countries.map(([code, label]) => [code, element("optgroup", { label })]));
  for (const region of [...scenario.regions].sort((a, b) => collator.compare(a.name, b.name))) {
    groups.get(region.country).append(new Option(region.name, region.region));
  }
  byId("region").replaceChildren(...groups.values());
}
