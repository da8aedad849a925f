// The map and its legend. Shapes come projected, so Leaflet draws them on a plain plane.

const INK = "#1d2733";
const HIGHLIGHT = "#d1006f";
const LIMITED_COLOUR = "#b3261e";
const NO_FIGURE = "#c9ced4";
const NEIGHBOUR = "#e2e2dd";
const HATCH = "url(#hatch)";
/** A region gets a marker while it is narrower than this share of the map's frame. */
const TINY_SHARE = 1 / 330;
const MAX_MARKERS = 150;
/** Leaflet's zoom at which one step of the shapes' grid is one pixel wide. */
const CLOSEST_ZOOM = 0;

/** Points as Leaflet takes them, from a first x, y and the moves that follow. */
function decodeRing(moves) {
  const points = [];
  for (let i = 0, x = 0, y = 0; i < moves.length; i += 2) {
    x += moves[i];
    y += moves[i + 1];
    points.push([y, x]);
  }
  return points;
}

class RegionMap {
  constructor(onChoose) {
    this.onChoose = onChoose;
    this.leaflet = L.map("map", {
      crs: L.CRS.Simple,
      minZoom: -10,
      maxZoom: CLOSEST_ZOOM,
      zoomSnap: 0,
      attributionControl: false,
      scrollWheelZoom: false,
      trackResize: false,
      zoomControl: false,
    }).setView([0, 0], CLOSEST_ZOOM, { animate: false });
    // Lines are slow to paint. In layers of their own, they are not painted again when colours change.
    for (const [name, zIndex] of [["land", 390], ["lines", 420], ["markers", 440], ["top", 450]]) {
      Object.assign(this.leaflet.createPane(name).style, { zIndex, willChange: "transform" });
    }
    this.leaflet.getPane("overlayPane").style.willChange = "transform";
    this.shapes = L.layerGroup().addTo(this.leaflet);
    this.limited = L.layerGroup().addTo(this.leaflet);
    this.markers = L.layerGroup().addTo(this.leaflet);
    this.highlight = L.layerGroup().addTo(this.leaflet);
    this.tooltip = L.tooltip({ direction: "top", offset: [0, -8], opacity: 1 });
    this.addButtons();
    // The wheel scrolls the page until the map is clicked or tabbed to.
    this.leaflet.on("focus", () => this.leaflet.scrollWheelZoom.enable());
    this.leaflet.on("blur", () => this.leaflet.scrollWheelZoom.disable());
    this.leaflet.on("zoomend", () => this.drawMarkers());
    new ResizeObserver(() => this.fit()).observe(byId("map"));
  }

  addButtons() {
    const whole = element("button", { type: "button", className: "reset" }, "Show all");
    whole.addEventListener("click", () => this.fit());
    L.DomEvent.disableClickPropagation(whole);
    Object.assign(L.control({ position: "topright" }), { onAdd: () => whole }).addTo(this.leaflet);
    L.control.zoom({ position: "topright" }).addTo(this.leaflet);
  }

  show(state) {
    const before = this.state;
    this.state = state;
    if (state.scenario.map !== before?.scenario.map) this.drawShapes();
    if (["scenario", "measure", "edition"].some((key) => state[key] !== before?.[key])) {
      for (const { id, layer } of this.drawn) {
        const fillColor = this.fill(id);
        if (fillColor !== layer.options.fillColor) layer.setStyle({ fillColor });
      }
      this.drawMarkers();
      drawLegend(state);
    }
    this.drawHighlight();
  }

  /** Pan to the chosen region if it is out of sight. */
  reveal() {
    const shape = this.chosenShape();
    if (shape && !this.leaflet.getBounds().contains(shape.at)) this.leaflet.panTo(shape.at);
  }

  fit() {
    this.leaflet.invalidateSize({ animate: false });
    this.leaflet.options.minZoom = -10;
    this.leaflet.fitBounds(this.bounds, { animate: false, padding: [10, 10] });
    this.leaflet.setMinZoom(this.leaflet.getZoom());
    staggerBreaks();
  }

  fill(id) {
    const region = this.state.scenario.regionById.get(id);
    if (!region) return NO_FIGURE;
    return classColour(region, this.state.measure) ?? (region.solved ? NO_FIGURE : HATCH);
  }

  drawShapes() {
    const { size, shapes, borders, neighbours } = data.maps[this.state.scenario.map];
    this.shapes.clearLayers();
    const land = { color: "#fff", weight: 0.6, fillColor: NEIGHBOUR, fillOpacity: 1, interactive: false };
    if (neighbours.length) L.polygon(neighbours.map(decodeRing), { ...land, pane: "land" }).addTo(this.shapes);
    this.drawn = shapes.map(({ id, rings, point, side }) => {
      const style = { stroke: false, fillOpacity: 1, smoothFactor: 0.4 };
      const layer = this.respond(L.polygon(rings.map(decodeRing), style), id, this.shapes);
      return { id, layer, side, at: [point[1], point[0]] };
    });
    this.drawn.sort((a, b) => a.side - b.side);
    const line = { fill: false, interactive: false, smoothFactor: 0.4, pane: "lines" };
    const edges = this.drawn.flatMap(({ layer }) => layer.getLatLngs());
    L.polygon(edges, { ...line, color: "#fff", weight: 0.5, opacity: 0.8 }).addTo(this.shapes);
    L.polygon(borders.map(decodeRing), { ...line, color: INK, weight: 0.6 }).addTo(this.shapes);
    this.bounds = L.latLngBounds([0, 0], [size[1], size[0]]);
    byId("map").style.setProperty("--aspect", size[0] / size[1]);
    this.fit();
  }

  isTiny(shape) {
    const frame = this.leaflet.getSize();
    return shape.side * 2 ** this.leaflet.getZoom() < TINY_SHARE * Math.max(frame.x, frame.y);
  }

  drawMarkers() {
    const tiny = this.drawn.filter((shape) => this.isTiny(shape)).slice(0, MAX_MARKERS);
    const radius = this.leaflet.getSize().x < 500 ? 2.5 : 3.5;
    this.markers.clearLayers();
    for (const { id, at } of tiny.reverse()) {
      const style = { radius, color: INK, weight: 0.8, fillColor: this.fill(id), fillOpacity: 1 };
      this.respond(L.circleMarker(at, { ...style, className: "marker", pane: "markers" }), id, this.markers);
    }
    byId("key-tiny").hidden = tiny.length === 0;
    this.drawLimited();
    this.drawHighlight();
  }

  drawLimited() {
    const shapes = this.drawn.filter(({ id }) => this.state.scenario.regionById.get(id)?.limited);
    this.limited.clearLayers();
    for (const line of [{ color: "#fff", weight: 3 }, { color: LIMITED_COLOUR, weight: 2, dashArray: "4 3" }]) {
      const style = { ...line, lineCap: "butt", fill: false, interactive: false, pane: "top" };
      for (const shape of shapes) {
        const outline = this.isTiny(shape)
          ? L.circleMarker(shape.at, { ...style, radius: 6 })
          : L.polygon(shape.layer.getLatLngs(), style);
        outline.addTo(this.limited);
      }
    }
    byId("key-limited").hidden = shapes.length === 0;
  }

  chosenShape() {
    return this.drawn.find((shape) => shape.id === this.state.region?.region);
  }

  drawHighlight() {
    const shape = this.chosenShape();
    this.highlight.clearLayers();
    if (!shape) return;
    const small = shape.side * 2 ** this.leaflet.getZoom() < 10;
    for (const [color, weight] of [["#fff", 5], [HIGHLIGHT, 2.5]]) {
      const style = { color, weight, fill: false, interactive: false, pane: "top" };
      const outline = small
        ? L.circleMarker(shape.at, { ...style, radius: 9 })
        : L.polygon(shape.layer.getLatLngs(), style);
      outline.addTo(this.highlight);
    }
  }

  /** Add a region's layer to `group`, and have it answer the pointer. */
  respond(layer, id, group) {
    layer.on("click", () => this.onChoose(id));
    layer.on("mousemove", (event) => this.showTooltip(id, event.latlng));
    layer.on("mouseout remove", () => this.tooltip.close());
    layer.addTo(group).getElement().dataset.region = id;
    return layer;
  }

  showTooltip(id, at) {
    const region = this.state.scenario.regionById.get(id);
    if (!region) return;
    const lines = [element("b", {}, region.name), element("br"), describe(region, this.state.measure)];
    if (region.limited) lines.push(element("br"), LIMITED);
    this.tooltip.setContent(element("span", {}, ...lines)).setLatLng(at).openOn(this.leaflet);
  }
}

/** Each class's share of the legend. It grows with the root of its step, so that narrow ones stay readable. */
function classShares({ breaks }) {
  const edges = breaks.map((label) => parseFloat(label.replaceAll(",", "").replace("−", "-")));
  const steps = edges.slice(1).map((edge, i) => edge - edges[i]);
  const least = Math.min(...steps.filter((step) => step > 0));
  const widths = steps.map((step) => Math.min(Math.sqrt(step / least), 6) || 1);
  const whole = widths.reduce((sum, width) => sum + width);
  return widths.map((width) => width / whole);
}

function drawLegend({ scenario, measure }) {
  const blank = scenario.regions.filter((region) => classColour(region, measure) === null);
  byId("map-title").textContent = measure.title;
  byId("map-subtitle").textContent = measure.subtitle;
  byId("legend-unit").textContent = measure.unit;
  byId("key-unsolved").hidden = blank.every((region) => region.solved);
  byId("key-undefined").hidden = !blank.some((region) => region.solved);
  const classes = measure.colours.map((colour) => swatch(colour));
  const labels = measure.breaks.map((label) => element("li", {}, element("span", {}, label)));
  classShares(measure).forEach((share, i) => {
    classes[i].style.flexGrow = 100 * share;
    labels[i + 1].style.marginLeft = `${100 * share}%`;
  });
  byId("legend-classes").replaceChildren(...classes);
  byId("legend-breaks").replaceChildren(...labels);
  staggerBreaks();
}

/** Classes differ in width, so every break keeps its label, in as many lines as that takes. */
function staggerBreaks() {
  const list = byId("legend-breaks");
  const labels = [...list.querySelectorAll("span")];
  const widest = Math.max(...labels.map((label) => label.offsetWidth));
  const room = Math.min(...[...byId("legend-classes").children].map((shown) => shown.offsetWidth + 1));
  const lines = Math.min(Math.ceil((widest + 6) / room), 4);
  labels.forEach((label, place) => label.style.setProperty("--line", place % lines));
}
