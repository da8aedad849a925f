// Each region's cheapest stored plant at the reader's rates and costs, and all its figures.

/** The reader's WACC by country, as fractions, and factors on CAPEX by part. */
const edits = { rates: new Map(), factors: new Map() };

const NO_PLANTS = "No plants could be stored for other rates. Reset to see the run's plant.";
const tidy = (number, digits = 10) => Number(number.toPrecision(digits));
const percent = (fraction) => String(tidy(100 * fraction));

/** USD a year for one unit of a part's size, as `Costs.yearly_usd` has it. */
function yearlyUsd({ units, capex, life, opex, firstStack, stackYears, stackCost }, rate, factor) {
  const stacks = stackYears.reduce((sum, age) => sum + stackCost * (1 + rate) ** -age, 0);
  const annuity = rate ? rate / -Math.expm1(-life * Math.log1p(rate)) : 1 / life;
  return units * (factor * (capex * (1 + stacks) * annuity - firstStack) + opex);
}

const inRange = ({ rate, low, high }, wanted) => wanted === rate || (wanted >= low && wanted <= high);

/** Those of the reader's edits that a scenario can follow, and that change it. */
function editsOf({ editing }) {
  if (!editing) return { rates: new Map(), factors: new Map() };
  const rates = [...edits.rates].filter(([code, rate]) => {
    const field = editing.rates[code];
    return field && inRange(field, rate) && Math.abs(rate - field.rate) > 1e-12;
  });
  const factors = [...edits.factors].filter(
    ([part, factor]) => editing.capex && factor !== 1 && editing.sized.some(({ name }) => name === part),
  );
  return { rates: new Map(rates), factors: new Map(factors) };
}

/** A region's rate for each sized part. All move by as many points as their country's. */
function ratesOf(scenario, region) {
  const { sized, rates } = scenario.editing;
  const { rate } = rates[region.country];
  const shift = (scenario.own.rates.get(region.country) ?? rate) - rate;
  region.runRates ??= sized.map(({ wacc }) => region.runFigure(wacc));
  return region.runRates.map((own) => Math.max(Math.round((own + shift) * 1e12) / 1e12, 0));
}

/** The price of each of a plant's first numbers: its sizes, its running costs and its wear. */
function pricesOf({ editing, own }, country, rates) {
  const factor = (name) => own.factors.get(name) ?? 1;
  const sizes = editing.sized.map(({ name }, i) => yearlyUsd(editing.terms[country][i], rates[i], factor(name)));
  return [...sizes, ...editing.parts.map(() => 1), factor("electrolyser")];
}

function cheapestPlant(plants, prices) {
  let [best, least] = [null, Infinity];
  for (const plant of plants) {
    let cost = 0;
    for (let i = 0; i < prices.length; i++) cost += plant[i] * prices[i];
    if (cost < least) [best, least] = [plant, cost];
  }
  return best;
}

/** The columns of regions.csv that hold the whole cost, and so are in proportion to it. */
const TOTALS = ["lcoh_usd_per_kg", "lcoh_usd_per_mwh", "cost_usd_per_t", "cost_usd_per_mwh", "annual_cost_usd"];

/** Enter a plant's figures, by their columns in regions.csv. */
function enterPlant(figures, { parts, sized, kept }, region, plant, prices) {
  const costs = new Map();
  parts.forEach(({ name }, i) => costs.set(name, plant[sized.length + i]));
  const add = (name, usd) => costs.set(name, costs.get(name) + usd);
  sized.forEach(({ name, column }, i) => {
    figures.set(column, plant[i]);
    add(name, plant[i] * prices[i]);
  });
  add("electrolyser", plant[prices.length - 1] * prices.at(-1));
  const kg = 1000 * region.runFigure("hydrogen_t_per_year");
  const tonnes = region.runFigure("product_t_per_year");
  let [total, powerUsd] = [0, 0];
  for (const { name, power, perKg, perTonne } of parts) {
    const usd = costs.get(name);
    figures.set(perKg, usd / kg);
    if (tonnes) figures.set(perTonne, usd / tonnes);
    total += usd;
    if (power) powerUsd += usd;
  }
  const growth = total / region.runFigure("annual_cost_usd");
  for (const column of TOTALS) {
    const before = region.runFigure(column);
    if (before !== null) figures.set(column, before * growth);
  }
  const [availableMwh, usedMwh, ...rest] = plant.slice(prices.length);
  figures.set("lcoe_usd_per_mwh", availableMwh ? powerUsd / availableMwh : null);
  figures.set("electricity_cost_usd_per_mwh", usedMwh ? powerUsd / usedMwh : null);
  kept.forEach((column, i) => figures.set(column, rest[i]));
}

function measureValue(scenario, region, measure) {
  const { column, factor } = measure.key === "lcoh" ? scenario.cost : measure;
  if (column !== "wind_share") {
    const value = region.figure(column);
    return value === null ? null : factor * value;
  }
  const output = (name) => region.figure(`${name}_mw`) * region.figure(`${name}_flh`);
  const all = scenario.parts.reduce((sum, { name, generates }) => sum + (generates ? output(name) : 0), 0);
  return all ? (factor * output("wind")) / all : null;
}

function editRegion(scenario, region, plants, knownPrices) {
  const rates = ratesOf(scenario, region);
  const figures = new Map();
  scenario.editing.sized.forEach(({ wacc }, i) => figures.set(wacc, rates[i]));
  region.edited = figures;
  if (!region.solved) return;
  if (plants.length) {
    const key = `${region.country} ${rates}`;
    if (!knownPrices.has(key)) knownPrices.set(key, pricesOf(scenario, region.country, rates));
    const prices = knownPrices.get(key);
    enterPlant(figures, scenario.editing, region, cheapestPlant(plants, prices), prices);
  } else {
    Object.assign(region, { solved: false, status: "failed", reason: NO_PLANTS });
    for (const column of scenario.columns) {
      if (!/^wacc_|_km2$|^hours$|^format_version$/.test(column) && !Number.isNaN(region.runFigure(column))) {
        figures.set(column, null);
      }
    }
    figures.set("land_limited", null);
  }
  region.limited = figures.get("land_limited") === 1;
  region.values = measures.map((measure) => measureValue(scenario, region, measure));
}

/** Bring every scenario in line with `edits`. A region that they leave alone has the run's figures. */
function applyEdits() {
  for (const scenario of scenarios) {
    const own = (scenario.own = editsOf(scenario));
    scenario.edited = own.rates.size + own.factors.size > 0;
    const knownPrices = new Map();
    scenario.regions.forEach((region, place) => {
      Object.assign(region, region.run);
      if (own.factors.size || own.rates.has(region.country)) {
        editRegion(scenario, region, scenario.editing.plants[place], knownPrices);
      }
    });
  }
}

/** A region's row of regions.csv, with the figures that are shown. */
function cellsOf({ columns }, region) {
  if (!region.edited) return region.cells;
  const texts = region.run.solved ? { status: region.status, reason: region.reason, solver: "stored plant" } : {};
  return columns.map((column, place) => {
    if (Object.hasOwn(texts, column)) return texts[column];
    if (!region.edited.has(column)) return region.cells[place];
    const value = region.edited.get(column);
    if (value === null) return "";
    return String(column === "land_limited" ? value === 1 : tidy(value));
  });
}
