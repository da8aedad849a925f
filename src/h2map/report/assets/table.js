// The table of regions: search, order, pages and download.

const PAGE_ROWS = 15;
/** Letters that Unicode does not split into a plain one and an accent. */
const PLAIN_LETTERS = { đ: "d", ð: "d", ł: "l", ø: "o", ı: "i", ß: "ss", æ: "ae", œ: "oe" };

/** The sizes of all scenarios' parts. The compressor's only follows from the electrolyser's. */
const SIZES = new Map(scenarios.flatMap(sizesOf).map((size) => [size[1], size]));
SIZES.delete("compressor_mw");

const COLUMNS = [
  { label: "Region", value: (region) => region.name },
  { label: "Country", value: (region) => region.countryName },
  ...measures.map((measure) => ({
    get label() { return measure.label; },
    get unit() { return unitAfter(measure); },
    get decimals() { return measure.decimals; },
    measure,
    value: (region) => region.values[measure.index],
  })),
  ...[...SIZES.values()].map(([label, column, unit, decimals]) => ({
    label,
    unit,
    decimals,
    value: (region) => region.figure(column),
  })),
];

function withoutAccents(text) {
  const bare = text.normalize("NFKD").toLowerCase().replace(/[\u0300-\u036f]/g, "");
  return bare.replace(/[^ -~]/g, (letter) => PLAIN_LETTERS[letter] ?? letter);
}

class RegionTable {
  constructor(onChoose) {
    this.onChoose = onChoose;
    this.order = { column: COLUMNS.find(({ measure }) => measure === lcoh), sign: 1 };
    this.headings = COLUMNS.map((column) => this.heading(column));
    byId("table").tHead.append(element("tr", {}, ...this.headings));
    byId("search").addEventListener("input", () => this.arrange());
    byId("previous").addEventListener("click", () => this.turn(-1));
    byId("next").addEventListener("click", () => this.turn(1));
    byId("download").addEventListener("click", () => this.download());
  }

  heading(column) {
    const button = element("button", { type: "button" }, element("span"), " ", element("span", { className: "unit" }));
    button.addEventListener("click", () => {
      this.order = { column, sign: this.order.column === column ? -this.order.sign : 1 };
      this.arrange();
    });
    return element("th", { scope: "col" }, button);
  }

  show(state) {
    const changed = state.scenario !== this.state?.scenario || state.edition !== this.state.edition;
    this.state = state;
    if (changed) this.arrange();
    else this.draw();
  }

  /** Filter and sort. Regions without a figure come last in either direction. */
  arrange() {
    const words = withoutAccents(byId("search").value).split(/\s+/);
    const { column, sign } = this.order;
    const matches = (region) => {
      const status = region.solved ? "" : statusLabel(region);
      const limited = region.limited ? LIMITED : "";
      region.words ??= withoutAccents(
        [region.name, region.region, region.country, region.countryName, status, limited].join(" "),
      );
      return words.every((word) => region.words.includes(word));
    };
    this.rows = this.state.scenario.regions.filter(matches).sort((first, second) => {
      const [a, b] = [column.value(first), column.value(second)];
      if (a === null || b === null) return (a === null) - (b === null);
      return sign * (column.unit ? a - b : collator.compare(a, b));
    });
    this.first = 0;
    this.draw();
  }

  turn(pages) {
    const first = this.first + pages * PAGE_ROWS;
    if (first >= 0 && first < this.rows.length) this.first = first;
    this.draw();
  }

  /** A phone shows the names and the measure on the map; the other columns are `wide`. */
  className(column) {
    if (!column.unit) return "";
    return column.measure === this.state.measure ? "number mapped" : "number wide";
  }

  draw() {
    const shown = this.rows.slice(this.first, this.first + PAGE_ROWS);
    const [from, to, all] = [this.first + 1, this.first + shown.length, this.rows.length];
    COLUMNS.forEach((column, place) => {
      const direction = this.order.sign > 0 ? "ascending" : "descending";
      this.headings[place].setAttribute("aria-sort", column === this.order.column ? direction : "none");
      const [label, unit] = this.headings[place].firstChild.children;
      [label.textContent, unit.textContent] = [column.label, column.unit ?? ""];
      this.headings[place].className = this.className(column);
    });
    byId("table").tBodies[0].replaceChildren(...shown.map((region) => this.row(region)));
    const count = all ? `${from}–${to} of ${formatNumber(all, 0)}` : "No region matches";
    if (byId("count").textContent !== count) byId("count").textContent = count;
    byId("download").textContent = `Download ${formatNumber(all, 0)} row${all === 1 ? "" : "s"} (CSV)`;
    byId("download").disabled = all === 0;
    // Unlike `disabled`, this leaves the keyboard's focus where it is.
    byId("previous").setAttribute("aria-disabled", from === 1);
    byId("next").setAttribute("aria-disabled", to === all);
  }

  row(region) {
    const name = element("button", { type: "button", className: "link" }, region.name);
    name.addEventListener("click", () => this.onChoose(region.region));
    return element(
      "tr",
      { className: region === this.state.region ? "chosen" : "" },
      element("th", { scope: "row" }, name, ...limitedTag(region)),
      element("td", {}, region.countryName),
      ...COLUMNS.slice(2).map((column) => this.cell(region, column)),
    );
  }

  cell(region, column) {
    const cell = element("td", { className: this.className(column) });
    const mapped = column.measure === this.state.measure;
    const colour = mapped && classColour(region, column.measure);
    const unsolved = mapped && !colour && !region.solved;
    cell.append(unsolved ? statusLabel(region) : formatNumber(column.value(region), column.decimals));
    if (colour) cell.append(swatch(colour));
    return cell;
  }

  download() {
    const { scenario } = this.state;
    const name = scenario.edited ? scenario.file.replace(/\.csv$/, "-edited.csv") : scenario.file;
    saveCsv([scenario.columns, ...this.rows.map((region) => cellsOf(scenario, region))], name);
  }
}
