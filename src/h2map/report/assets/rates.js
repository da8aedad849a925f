// Tables of rates: reading one that is pasted, and writing one that h2map reads.

const MAX_PASTED = 500_000;
const SPELLINGS = new Map(data.spellings);
const SHORT_FORMS = new Map([["st", "saint"], ["rep", "republic"], ["dem", "democratic"], ["is", "islands"]]);

/** A number with a decimal point or comma, and whether it has a % sign. Null for other text. */
function readNumber(text) {
  const match = /^([-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?)\s*(%?)$/i.exec(text.trim().replace("−", "-"));
  return match && { value: Number(match[1].replace(",", ".")), signed: match[2] === "%" };
}

/** The code of one of the study's countries, by its whole name or its ISO code. */
function countryOf(text) {
  const words = withoutAccents(text.replace(/\(\w\)|\[\w+\]/g, "")).replace(/['’]|(?<=\b\w)\./g, "").split(/[^a-z0-9]+/);
  const plain = words.map((word) => SHORT_FORMS.get(word) ?? word).filter((word) => !["", "the", "of", "and"].includes(word));
  return readNumber(text) ? undefined : SPELLINGS.get([...new Set(plain)].sort().join(" "));
}

function splitRows(text) {
  const separator = ["\t", ";"].find((mark) => text.includes(mark));
  return text.split(/\r\n?|\n/).filter((line) => line.trim()).map((line) => {
    const pair = !separator && /^([^\d"]*[^\d\s,:"])[\s:]+(-?[\d.,]+ ?%?)$/.exec(line.slice(0, 200).trim());
    if (pair) return pair.slice(1);
    const mark = separator ?? ",";
    const cells = line.matchAll(new RegExp(`(?:^|${mark})(?:"((?:[^"]|"")*)"|([^${mark}]*))`, "g"));
    return [...cells].map((cell) => (cell[1] ?? cell[2]).trim());
  });
}

/** The place of the one column of rates, or else a message. */
function rateColumn(rows, known) {
  const numeric = new Set(known.flatMap(({ cells }) => cells.flatMap((cell, place) => (readNumber(cell) ? [place] : []))));
  const header = rows.slice(0, rows.indexOf(known[0])).findLast(({ cells }) => cells.filter(Boolean).length > 1)?.cells ?? [];
  const isRegion = (cell) => !countryOf(cell) && !readNumber(cell) && scenarios.some(({ regionById }) => regionById.has(cell));
  if (header.some((cell) => /^technolog/i.test(cell)) || known.some(({ cells }) => cells.some(isRegion))) {
    return "This table has rates by technology or region. Paste one rate for each country, or run h2map with the table.";
  }
  const named = [...numeric].filter((place) => /wacc|cost of capital|discount/i.test(header[place] ?? ""));
  const places = named.length ? named : [...numeric];
  if (places.length === 1) return places[0];
  return places.length ? "The table has several columns of numbers. Paste only the countries and one column of rates." : "The table has no rates.";
}

/** The rates in pasted text as fractions by country, and the rows left out; or else a `problem`. */
function readRates(text) {
  if (text.length > MAX_PASTED) return { problem: "The table is too long. Paste only the countries and their rates." };
  const rows = splitRows(text).map((cells) => ({ cells, codes: [...new Set(cells.map(countryOf).filter(Boolean))] }));
  // In a header, "id" is not Indonesia.
  const isHeader = ({ cells }) => cells.some((cell) => /^(country|wacc)$/i.test(cell));
  const known = rows.filter((row) => row.codes.length === 1 && !isHeader(row));
  const label = ({ cells }) => `“${(cells.find((cell) => cell && !readNumber(cell)) ?? cells.join(" ")).slice(0, 60)}”`;
  const strangers = rows.filter((row) => !known.includes(row) && row.cells.some(readNumber)).map(label);
  if (!known.length) return { problem: "No row names a country of this study. Paste names or ISO codes beside the rates.", strangers };
  const column = rateColumn(rows, known);
  if (typeof column === "string") return { problem: column };
  const numbers = known.map((row) => ({ row, ...readNumber(row.cells[column] ?? "") }));
  const given = numbers.filter(({ value }) => value !== undefined);
  const bare = given.filter(({ signed, value }) => !signed && value > 0);
  const fractions = bare.some(({ value }) => value < 1);
  if (fractions && bare.some(({ value }) => value >= 1)) {
    return { problem: "The table seems to mix fractions and percent. Write each rate with a % sign." };
  }
  const rates = new Map();
  for (const { row, value, signed } of given) {
    const rate = tidy(signed || !fractions ? value / 100 : value);
    if ((rates.get(row.codes[0]) ?? rate) !== rate) return { problem: `${label(row)} has two different rates. Keep one.` };
    rates.set(row.codes[0], rate);
  }
  return { rates, strangers, empty: numbers.filter(({ value }) => value === undefined).map(({ row }) => label(row)) };
}

/** Rows of country, region, technology and rate. A region has rows only if it differs from its country. */
function rateRows(scenario) {
  const { sized } = scenario.editing;
  const rowsOf = (country, region, rates) => {
    if (new Set(rates).size === 1) return [[country, region, "all", `${percent(rates[0])}%`]];
    return sized.map(({ name }, i) => [country, region, name, `${percent(rates[i])}%`]);
  };
  return scenario.countries.flatMap(([code]) => {
    const regions = scenario.regions.filter(({ country }) => country === code).map((region) => [region, ratesOf(scenario, region)]);
    const counts = new Map();
    for (const [, rates] of regions) counts.set(String(rates), (counts.get(String(rates)) ?? 0) + 1);
    const [usual] = [...counts].reduce((most, entry) => (entry[1] > most[1] ? entry : most));
    const others = regions.filter(([, rates]) => String(rates) !== usual);
    const id = (region) => region.cells[scenario.columns.indexOf("region")];
    return [...rowsOf(code, "", usual.split(",").map(Number)), ...others.flatMap(([region, rates]) => rowsOf(code, id(region), rates))];
  });
}

function saveRates(scenario) {
  const rows = rateRows(scenario);
  const needed = [true, rows.some((row) => row[1]), rows.some((row) => row[2] !== "all"), true];
  const lines = [["country", "region", "technology", "wacc"], ...rows].map((row) => row.filter((_, place) => needed[place]));
  saveCsv(lines, "wacc.csv");
}
