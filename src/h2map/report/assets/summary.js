// The headline, the table of countries and the notices, while a scenario shows the reader's figures.

const asWritten = new Map();

/** Put `children` in a scenario's part of the page. With none, it gets back what the run wrote. */
function rewrite(scenario, selector, children) {
  const node = document.querySelector(selector.replace("&", `[data-scenario="${scenario.index}"]`));
  if (!asWritten.has(node)) asWritten.set(node, [...node.childNodes]);
  node.replaceChildren(...(children ?? asWritten.get(node)));
}

function spreadOf(regions) {
  const cost = (region) => region.values[lcoh.index];
  const solved = regions.filter((region) => region.solved).sort((a, b) => cost(a) - cost(b));
  const costs = solved.map(cost);
  const [low, median, high] = [0, 0.5, 1].map((share) => (costs.length ? quantile(costs, share) : null));
  return { solved, low, median, high, count: regions.length, limited: regions.filter((r) => r.limited).length };
}

const costText = (value) => formatNumber(value, lcoh.decimals);
const limitedNote = (region) => (region.limited ? " (limited by land)" : "");

function headline({ regions }) {
  const { solved, low, median, high, count, limited } = spreadOf(regions);
  const figure = (label, value, unit, remark) =>
    element(
      "div",
      {},
      element("dt", {}, label),
      element("dd", {}, element("b", {}, value), ` ${unit}`),
      element("dd", { className: "muted" }, remark),
    );
  const place = (region) => (region ? `${region.name}, ${region.countryName}${limitedNote(region)}` : "");
  const whole = (number) => formatNumber(number, 0);
  const lacking = count > solved.length ? `${whole(count - solved.length)} without a plant` : "Every region has a plant";
  return [
    figure("Cheapest", costText(low), lcoh.unit, place(solved[0])),
    figure("Median", costText(median), lcoh.unit, "Each solved region counts once"),
    figure("Most expensive", costText(high), lcoh.unit, place(solved.at(-1))),
    figure("Regions solved", whole(solved.length), `of ${whole(count)}`, lacking + (limited ? `; ${whole(limited)} limited by land` : "")),
  ];
}

function countryRows({ countries, regions }) {
  const spreads = countries.map(([code, name]) => ({ name, ...spreadOf(regions.filter((r) => r.country === code)) }));
  spreads.sort((a, b) => (a.median ?? Number.MAX_VALUE) - (b.median ?? Number.MAX_VALUE));
  const cell = (className, ...content) => element("td", { className }, ...content);
  return spreads.map(({ name, solved, low, median, high, count, limited }) =>
    element(
      "tr",
      {},
      element("th", { scope: "row" }, name),
      cell("wide", solved.length ? solved[0].name + limitedNote(solved[0]) : "–"),
      cell("number", costText(low)),
      cell("number", element("b", {}, costText(median))),
      cell("number", costText(high)),
      cell("number wide", `${solved.length} of ${count} `, limited ? element("span", { className: "limited" }, `${limited} limited by land`) : null),
    ),
  );
}

/** A share as a percentage, rounded up. */
const atMost = (share) => `${formatNumber(Math.ceil(1e4 * share) / 100, 2, 0)}%`;

function excessText({ editing, own }) {
  const start = "Each region has the cheapest of its stored plants, which";
  if (!own.factors.size) return `${start} may cost up to ${atMost(Math.max(editing.excess, 0.001))} more than the optimum.`;
  const { usual, worst } = editing.capex;
  return `${start} cost at most ${atMost(usual)} more than the optimum in 99% of trials, and ${atMost(worst)} at worst.`;
}

/** The line of sources and assumptions, with the reader's changes. */
function sourcesText(scenario) {
  if (!scenario.edited) return scenario.sources;
  const { own, editing, countries } = scenario;
  const rates = countries.filter(([code]) => own.rates.has(code)).map(([code, name]) => `${name} ${percent(own.rates.get(code))}%`);
  const alike = rates.length === countries.length && new Set(own.rates.values()).size === 1;
  const factors = editing.sized.filter(({ name }) => own.factors.has(name)).map(({ name, label }) => `${label} × ${own.factors.get(name)}`);
  const changes = [];
  if (rates.length) changes.push(`WACC of ${alike ? `all countries ${percent([...own.rates.values()][0])}%` : rates.join(", ")}`);
  if (factors.length) changes.push(`CAPEX of ${factors.join(", ")}`);
  return `Edited in the page: ${changes.join("; ")}. ${excessText(scenario)} All else is as in the run. ${scenario.sources}`;
}

function showSummary(scenario) {
  const { edited } = scenario;
  rewrite(scenario, "header & .headline", edited ? headline(scenario) : null);
  rewrite(scenario, "#countries & tbody", edited ? countryRows(scenario) : null);
  rewrite(scenario, "& .sources > span", edited ? [sourcesText(scenario)] : null);
  for (const notice of document.querySelectorAll(".if-edited")) notice.hidden = !edited;
  const capex = scenario.own.factors.size ? " and with your CAPEX" : "";
  const exact = `For exact figures, save the rates and run h2map with them${capex}.`;
  byId("excess").textContent = edited ? `${excessText(scenario)} ${exact}` : "";
}
