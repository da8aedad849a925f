// Classes and colours for edited figures, by the rules of the printed maps (figures/scale.py).

const BULK_CLASSES = 8;

function quantile(sorted, share) {
  const at = share * (sorted.length - 1);
  const below = sorted[Math.floor(at)];
  return below + (at % 1) * (sorted[Math.ceil(at)] - below);
}

function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * [1, 2, 2.5, 5, 10].find((step) => step * power >= least * (1 - 1e-9));
}

const wholeNumbers = (first, last) => Array.from({ length: Math.max(last - first + 1, 0) }, (_, i) => first + i);
const mirrored = (values) => values.map((value) => -value).reverse();

/** The lowest and highest of the sorted values within Tukey's fences, or of all if those hardly differ. */
function bulk(sorted) {
  const [lower, upper] = [quantile(sorted, 0.25), quantile(sorted, 0.75)];
  const reach = 1.5 * (upper - lower);
  const inner = sorted.filter((value) => value >= lower - reach && value <= upper + reach);
  const [low, high] = [inner[0], inner.at(-1)];
  return high - low > 0.005 * Math.max(-low, high) ? [low, high] : [sorted[0], sorted.at(-1)];
}

/** Wider classes over what lies above `start`. */
function tailBreaks(sorted, start, step) {
  const tail = sorted.filter((value) => value > start + 1e-9 * step);
  if (!tail.length) return [];
  const end = bulk(tail)[1];
  const wide = roundStep(Math.max((end - start) / 3, step));
  const first = Math.ceil((start + step) / wide - 1e-9);
  const multiples = [...wholeNumbers(first, Math.ceil(end / wide)), Math.max(first, Math.ceil(tail.at(-1) / wide))];
  return [...new Set(multiples)].map((multiple) => tidy(multiple * wide));
}

function classBreaks(sorted) {
  const [low, high] = bulk(sorted);
  const step = roundStep((Math.max(high - low, 0.01 * Math.max(-low, high)) || 1) / BULK_CLASSES);
  const first = Math.floor(low / step + 1e-9);
  const even = wholeNumbers(first, Math.max(Math.ceil(high / step - 1e-9), first + 1)).map((i) => tidy(i * step));
  let below = mirrored(tailBreaks(mirrored(sorted), -even[0], step));
  if (sorted[0] >= 0) below = [...new Set(below.map((value) => Math.max(value, 0)))];
  return [...below, ...even, ...tailBreaks(sorted, even.at(-1), step)];
}

/** A measure's classes over all scenarios, or for the product's cost over those of one product. */
function editedScale(chosen, { key, index, fixed, shades }) {
  const sorted = scenarios
    .filter(({ product }) => key !== "lcoh" || product === chosen.product)
    .flatMap(({ regions }) => regions.map(({ values }) => values[index]))
    .filter((value) => value !== null)
    .sort((a, b) => a - b);
  if (!fixed && !sorted.length) return { breaks: ["", ""], colours: ["#ffffff"], inner: [] };
  const edges = [...(fixed ?? classBreaks(sorted))];
  const decimals = wholeNumbers(0, 8).find((n) => edges.every((edge) => Math.abs(edge.toFixed(n) - edge) < 1e-10));
  const breaks = edges.map((edge) => formatNumber(edge + 0, decimals ?? 3));
  const slack = 1e-9 * (edges.at(-1) - edges[0]);
  if (sorted[0] < edges[0] - slack) {
    edges.unshift(-Infinity);
    breaks.unshift("");
  }
  if (sorted.at(-1) > edges.at(-1) + slack) {
    edges.push(Infinity);
    breaks.push("");
  }
  const count = edges.length - 1;
  const shade = (rank) => shades[Math.round((count > 1 ? rank / (count - 1) : 0.4) * (shades.length - 1))];
  return { breaks, colours: wholeNumbers(0, count - 1).map(shade), inner: edges.slice(1, -1) };
}

/** Give the mapped measure the run's classes, or new ones if the scenario is edited. */
function rescale(scenario, measure) {
  Object.assign(measure, measure === lcoh ? scenario.cost : data.measures[measure.index], { inner: null });
  if (scenario.edited) Object.assign(measure, editedScale(scenario, measure));
}
