// The page's data, and what all its parts use. Text enters the page only through `element`
// and `textContent`, so no name can become markup.

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const measures = data.measures.map((measure, index) => ({ ...measure, index }));
/** The cost of the product. It takes the title, unit and scale of the chosen scenario. */
const lcoh = measures.find((measure) => measure.key === "lcoh");
const scenarios = data.scenarios.map(withLookups);
const collator = new Intl.Collator("en", { numeric: true });
const numberFormats = new Map();

const STATUS_LABELS = new Map([
  ["infeasible", "Infeasible"],
  ["no_data", "No data"],
  ["failed", "Solver failed"],
]);

function withLookups(scenario, index) {
  const countries = new Map(scenario.countries);
  const columns = new Map(scenario.columns.map((name, place) => [name, place]));
  for (const region of scenario.regions) {
    region.solved = region.status === "optimal";
    region.countryName = countries.get(region.country);
    const numbers = region.cells.map(parseCell);
    region.runFigure = (column) => numbers[columns.get(column)] ?? null;
    region.figure = (column) => (region.edited?.has(column) ? region.edited.get(column) : region.runFigure(column));
    const { solved, status, reason, limited, values } = region;
    /** All that an edit changes, as the run left it. */
    region.run = { solved, status, reason, limited, values, edited: null, words: null };
  }
  const regionById = new Map(scenario.regions.map((region) => [region.region, region]));
  return { ...scenario, index, regionById };
}

/** A number of regions.csv. An empty cell is null, never zero. */
function parseCell(cell) {
  if (cell === undefined || cell === "") return null;
  return cell === "inf" ? Infinity : Number(cell);
}

function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.filter((child) => child !== null));
  return node;
}

function swatch(colour, className = "swatch") {
  const node = element("span", { className });
  node.style.background = colour;
  return node;
}

function formatNumber(value, decimals, fewestDecimals = decimals) {
  if (value === null) return "–";
  const key = `${fewestDecimals} ${decimals}`;
  if (!numberFormats.has(key)) {
    const digits = { minimumFractionDigits: fewestDecimals, maximumFractionDigits: decimals };
    numberFormats.set(key, new Intl.NumberFormat("en", digits));
  }
  return numberFormats.get(key).format(value);
}

const LIMITED = "Limited by land";
const limitedTag = (region) => (region.limited ? [" ", element("span", { className: "limited" }, LIMITED)] : []);
const statusLabel = (region) => STATUS_LABELS.get(region.status) ?? region.status;
const formatMeasure = (region, measure) =>
  formatNumber(region.values[measure.index], measure.decimals);

/** A unit as it reads after a number. */
const unitAfter = (measure) => measure.unit.replace("Hours a year", "h/year");

/** A region's figure with its unit, or why it has none. */
function describe(region, measure) {
  if (region.values[measure.index] === null) return region.solved ? "No figure" : statusLabel(region);
  return `${formatMeasure(region, measure)} ${unitAfter(measure)}`;
}

/** The colour of a region's class, or null if it has no figure. */
function classColour(region, measure) {
  const value = region.values[measure.index];
  if (value === null) return null;
  return measure.colours[measure.inner?.filter((edge) => edge <= value).length ?? region.classes[measure.index]];
}

function saveFile(blob, name) {
  const href = URL.createObjectURL(blob);
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** The cells are already safe from formulas. The byte order mark tells Excel that it is UTF-8. */
function saveCsv(rows, name) {
  const quoted = (cell) => (/[",\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
  const lines = rows.map((cells) => `${cells.map(quoted).join(",")}\r\n`);
  saveFile(new Blob(["\ufeff", ...lines], { type: "text/csv" }), name);
}
