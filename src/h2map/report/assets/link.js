// What is chosen and edited, kept after the # of the page's address.

const writePairs = (pairs) => [...pairs].map(([key, value]) => `${key}:${percent(value)}`).join(",");

function readPairs(text, isAllowed) {
  const pairs = (text ?? "").split(",").map((pair) => pair.split(":"));
  return new Map(pairs.map(([key, value]) => [key, tidy(value / 100)]).filter(([key, value]) => isAllowed(key, value)));
}

function writeLink({ scenario, measure }, region) {
  const entries = [
    ["scenario", scenario.index ? scenario.name : ""],
    ["measure", measure === lcoh ? "" : measure.key],
    ["region", region],
    ["wacc", writePairs(edits.rates)],
    ["capex", writePairs(edits.factors)],
  ];
  const text = String(new URLSearchParams(entries.filter(([, value]) => value)));
  const fragment = text.replaceAll("%3A", ":").replaceAll("%2C", ",");
  clearTimeout(writeLink.retry);
  try {
    history.replaceState(null, "", location.href.split("#")[0] + (fragment && `#${fragment}`));
  } catch {
    // Safari allows only so many changes a minute.
    writeLink.retry = setTimeout(() => writeLink({ scenario, measure }, region), 2000);
  }
}

/** Set the controls and the edits from the address, and return the region that it names. */
function readLink() {
  const given = new URLSearchParams(location.hash.slice(1));
  const editings = scenarios.map(({ editing }) => editing).filter(Boolean);
  byId("scenario").value = scenarios.find(({ name }) => name === given.get("scenario"))?.index ?? 0;
  byId("measure").value = (measures.find(({ key }) => key === given.get("measure")) ?? lcoh).index;
  edits.rates = readPairs(given.get("wacc"), (code, rate) =>
    editings.some(({ rates }) => Object.hasOwn(rates, code) && inRange(rates[code], rate)),
  );
  edits.factors = readPairs(given.get("capex"), (part, factor) =>
    editings.some(({ capex, sized }) => capex && sized.some(({ name }) => name === part) && factor >= capex.factors[0] && factor <= capex.factors[1]),
  );
  const asked = ["wacc", "capex"].flatMap((key) => given.get(key)?.split(",") ?? []).length;
  const lost = asked > edits.rates.size + edits.factors.size;
  byId("edit-message").textContent = lost ? "Some figures in the link are outside this report's ranges, and are not used." : "";
  return given.get("region");
}

// A link within the page must not take the place of that state.
for (const link of document.querySelectorAll('a[href^="#"]')) {
  link.addEventListener("click", (event) => {
    event.preventDefault();
    const section = byId(link.hash.slice(1));
    section.tabIndex = -1;
    section.focus({ preventScroll: true });
    section.scrollIntoView();
  });
}
