// The fields for the WACC, the box for a pasted table, and the sliders for CAPEX.

const MOST_NAMED = 12;

function listed(names) {
  const more = names.length - MOST_NAMED;
  return names.slice(0, MOST_NAMED).join(", ") + (more > 0 ? ` and ${more} more` : "");
}

class Editor {
  constructor(onEdit) {
    this.onEdit = onEdit;
    this.watch(byId("all-rates"), () => this.scenario.countries.map(([code]) => code));
    byId("pasted").addEventListener("input", ({ target }) => {
      if (target.value.trim() && !this.isTyping) this.paste(target.value);
    });
    // A table that is typed is read only on request, as its last rate may be half written.
    byId("pasted").addEventListener("beforeinput", ({ inputType, data: typed }) => {
      this.isTyping = inputType !== "insertFromPaste" && !(typed?.length > 1);
    });
    byId("use-pasted").addEventListener("click", () => this.paste(byId("pasted").value));
    byId("save-rates").addEventListener("click", () => saveRates(this.scenario));
    byId("reset").addEventListener("click", () => {
      edits.rates.clear();
      edits.factors.clear();
      byId("pasted").value = "";
      this.finish("");
    });
  }

  /** Have a field set the rate of some countries. While it is refused, they keep their earlier rates. */
  watch(input, codes) {
    let before = null;
    input.addEventListener("input", () => {
      before ??= new Map(edits.rates);
      edits.rates = new Map(before);
      const number = readNumber(input.value);
      const rate = number && tidy(number.value / 100);
      let problems = input.value.trim() ? ["Write the rate as a number in percent, such as 7.5."] : [];
      if (number) problems = codes().flatMap((code) => this.refusal(code, rate));
      if (number && !problems.length) codes().forEach((code) => edits.rates.set(code, rate));
      this.finish(problems[0] ?? "", input);
      input.setAttribute("aria-invalid", problems.length > 0);
    });
    input.addEventListener("change", () => (before = null));
    input.addEventListener("blur", () => {
      before = null;
      if (!input.value.trim()) this.show(this.scenario);
    });
    input.addEventListener("paste", (event) => {
      const text = event.clipboardData.getData("text").trim();
      if (!/[\t\n]/.test(text)) return;
      event.preventDefault();
      before = null;
      this.paste(text);
    });
  }

  /** Why a country cannot have a rate, as a list of one sentence or none. */
  refusal(code, rate) {
    const field = this.scenario.editing.rates[code];
    if (!field || inRange(field, rate)) return [];
    const name = new Map(this.scenario.countries).get(code);
    const range = `from ${percent(field.low)}% to ${percent(field.high)}%`;
    return [`${percent(rate)}% is not used: the WACC of ${name} must be ${range} here. For other rates, run h2map.`];
  }

  paste(text) {
    const { problem, rates = new Map(), strangers = [], empty = [] } = readRates(text);
    const refused = [...rates].flatMap(([code, rate]) => this.refusal(code, rate));
    const used = [...rates].filter(([code, rate]) => !this.refusal(code, rate).length);
    for (const [code, rate] of used) edits.rates.set(code, rate);
    const lacking = this.scenario.countries.filter(([code]) => !rates.has(code)).map(([, name]) => name);
    const lines = [problem ?? `Took the rates of ${used.length} ${used.length === 1 ? "country" : "countries"}.`, ...refused];
    if (strangers.length) lines.push(`Left out, as they name no country of this study: ${listed(strangers)}.`);
    if (empty.length) lines.push(`No rate could be read for ${listed(empty)}.`);
    if (!problem && lacking.length) lines.push(`Unchanged: ${listed(lacking)}.`);
    this.finish(lines.join(" "));
  }

  finish(message, typedIn = null) {
    byId("edit-message").textContent = message;
    this.typedIn = typedIn;
    this.onEdit();
    this.typedIn = null;
  }

  build({ editing, countries }) {
    const sorted = [...countries].sort((a, b) => collator.compare(a[1], b[1]));
    this.fields = sorted.map(([code, name]) => {
      const input = element("input", { type: "text", inputMode: "decimal", autocomplete: "off" });
      input.setAttribute("aria-label", `WACC of ${name}`);
      input.setAttribute("aria-describedby", "edit-message");
      this.watch(input, () => [code]);
      const note = element("span", { className: "unit" });
      return { code, input, note, label: element("label", {}, element("span", {}, name, " ", note), input, "%") };
    });
    byId("rates").replaceChildren(...this.fields.map(({ label }) => label));
    this.sliders = (editing.capex ? editing.sized : []).map(({ name, label }) => {
      const [min, max] = editing.capex.factors.map((factor) => 100 * factor);
      const input = element("input", { type: "range", min, max, step: 1 });
      input.setAttribute("aria-label", `CAPEX of ${label}`);
      input.addEventListener("input", () => {
        edits.factors.set(name, input.value / 100);
        this.finish("");
      });
      const shown = element("span", { className: "number" });
      return { name, input, shown, label: element("label", {}, element("span", {}, label), input, shown) };
    });
    byId("factors").replaceChildren(...this.sliders.map(({ label }) => label));
    byId("capex").hidden = !editing.capex;
  }

  show(scenario) {
    const { editing, own } = scenario;
    byId("editor").hidden = !editing;
    byId("no-editor").hidden = Boolean(editing);
    if (editing && scenario !== this.scenario) this.build(scenario);
    this.scenario = scenario;
    if (!editing) return;
    const fill = (input, value) => {
      if (input === this.typedIn) return;
      input.value = value;
      input.removeAttribute("aria-invalid");
    };
    fill(byId("all-rates"), "");
    for (const { code, input, note } of this.fields) {
      const { rate, spread } = editing.rates[code];
      const now = own.rates.get(code) ?? rate;
      fill(input, percent(now));
      input.classList.toggle("changed", own.rates.has(code));
      const ends = spread.map((end) => formatNumber(100 * (end + now - rate), 2, 0));
      note.textContent = spread[0] < spread[1] ? `(${ends.join(" to ")}%)` : "";
    }
    byId("spread-note").hidden = this.fields.every(({ note }) => !note.textContent);
    for (const { name, input, shown } of this.sliders) {
      input.value = percent(own.factors.get(name) ?? 1);
      shown.textContent = `${input.value}%`;
      input.setAttribute("aria-valuetext", `${input.value}% of the run's CAPEX`);
    }
  }
}
