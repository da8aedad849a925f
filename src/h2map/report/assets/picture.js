// The whole map as a PNG file, with its title, legend and assumptions.

const PICTURE = { width: 1200, margin: 40, tallestMap: 1000, sharpness: 2 };
const MUTED = "#56616e";

function wrap(pen, text, width) {
  const lines = [""];
  for (const word of text.split(" ")) {
    if (lines.at(-1) && pen.measureText(lines.at(-1) + word).width > width) lines.push("");
    lines[lines.length - 1] += `${word} `;
  }
  return lines;
}

/** Write a paragraph below `top`, and return where it ends. */
function paintText(pen, top, text, size, colour, weight = 400) {
  Object.assign(pen, { font: `${weight} ${size}px system-ui, sans-serif`, fillStyle: colour, textAlign: "left" });
  const lines = wrap(pen, text, PICTURE.width - 2 * PICTURE.margin);
  lines.forEach((line, i) => pen.fillText(line, PICTURE.margin, top + size * (1 + 1.35 * i)));
  return top + size * (1.35 * lines.length + 0.3);
}

function hatching(pen) {
  const tile = element("canvas", { width: 6, height: 6 });
  const own = tile.getContext("2d");
  own.fillStyle = "#fff";
  own.fillRect(0, 0, 6, 6);
  own.stroke(new Path2D("M0 6L6 0"));
  return pen.createPattern(tile, "repeat");
}

function paintMap(pen, top, { scenario }, fill) {
  const { size, shapes, borders, neighbours } = data.maps[scenario.map];
  const width = PICTURE.width - 2 * PICTURE.margin;
  const scale = Math.min((width - 20) / size[0], PICTURE.tallestMap / size[1]);
  const height = size[1] * scale + 20;
  const at = (x, y) => [(PICTURE.width - size[0] * scale) / 2 + x * scale, top + 10 + (size[1] - y) * scale];
  const outline = (rings) => new Path2D(rings.map((ring) => `M${decodeRing(ring).map(([y, x]) => at(x, y)).join("L")}Z`).join(""));
  const paint = (path, colour, strokeStyle, lineWidth) => {
    Object.assign(pen, { fillStyle: colour === HATCH ? hatching(pen) : colour, strokeStyle, lineWidth });
    pen.fill(path, "evenodd");
    pen.stroke(path);
  };
  pen.save();
  pen.clip(new Path2D(`M${PICTURE.margin} ${top}h${width}v${height}h${-width}Z`));
  pen.fillStyle = "#edf3f7";
  pen.fillRect(PICTURE.margin, top, width, height);
  paint(outline(neighbours), NEIGHBOUR, "#fff", 0.6);
  for (const { id, rings } of shapes) paint(outline(rings), fill(id), "#ffffffb0", 0.5);
  paint(outline(borders), "transparent", INK, 0.6);
  for (const { id, point } of shapes.filter(({ side }) => side * scale < TINY_SHARE * width).slice(0, MAX_MARKERS)) {
    const dot = new Path2D();
    dot.arc(...at(...point), 3.5, 0, 2 * Math.PI);
    paint(dot, fill(id), INK, 0.8);
  }
  pen.setLineDash([4, 3]);
  for (const { id, rings } of shapes) {
    if (scenario.regionById.get(id)?.limited) paint(outline(rings), "transparent", LIMITED_COLOUR, 2);
  }
  pen.restore();
  return top + height + 12;
}

function paintLegend(pen, top, { unit, colours, breaks }) {
  const y = paintText(pen, top, unit, 15, INK, 600);
  const left = PICTURE.margin + 20;
  const edges = [left];
  for (const share of classShares({ breaks })) edges.push(edges.at(-1) + share * (PICTURE.width - 2 * left));
  colours.forEach((colour, i) => {
    pen.fillStyle = colour;
    pen.fillRect(edges[i], y, edges[i + 1] - edges[i] - 1, 16);
  });
  Object.assign(pen, { font: "14px system-ui, sans-serif", fillStyle: INK, textAlign: "center" });
  breaks.forEach((label, i) => pen.fillText(label, edges[i], y + 34));
  return y + 46;
}

function savePicture(state, fill) {
  const { scenario, measure } = state;
  const { width, sharpness } = PICTURE;
  const paintOn = (canvas) => {
    const pen = canvas.getContext("2d");
    pen.fillStyle = "#fff";
    pen.fillRect(0, 0, canvas.width, canvas.height);
    pen.scale(sharpness, sharpness);
    let y = paintText(pen, 28, measure.title, 28, INK, 700);
    y = paintText(pen, y, `${measure.subtitle}. Scenario ${scenario.name}${scenario.edited ? ", edited" : ""}.`, 16, MUTED);
    if (scenario.synthetic) y = paintText(pen, y, data.synthetic, 18, LIMITED_COLOUR, 700);
    y = paintLegend(pen, paintMap(pen, y + 6, state, fill), measure);
    const keys = { unsolved: "Hatched: not solved.", undefined: "Dark grey: no figure.", limited: "Red dashes: limited by land." };
    const needed = Object.keys(keys).filter((key) => !byId(`key-${key}`).hidden).map((key) => keys[key]);
    if (needed.length) y = paintText(pen, y, needed.join(" "), 14, INK);
    const credit = data.maps[scenario.map].neighbours.length ? " Other land: Natural Earth." : "";
    return paintText(pen, y, sourcesText(scenario) + credit, 13, MUTED) + 24;
  };
  // The height is known only once all is painted.
  const height = paintOn(element("canvas", { width: 1, height: 1 }));
  const canvas = element("canvas", { width: width * sharpness, height: Math.ceil(height * sharpness) });
  paintOn(canvas);
  canvas.toBlob((blob) => saveFile(blob, `${measure.key}${scenario.edited ? "-edited" : ""}.png`));
}
