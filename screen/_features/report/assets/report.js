// Names come from other people's files: they reach the page only as textContent.

const state = { solid: 0, map: 0, closeUp: true };
const HEAT_CELL_PIXELS = { least: 10, most: 60 };

function show(id, figure, layout = {}, changed = (trace) => trace) {
  const box = byId(id);
  box.classList.toggle("missing", !figure);
  if (!figure) return Plotly.purge(box);
  return draw(box, figure.data.map((place) => changed(DATA.traces[place])), { ...figure.layout, ...layout });
}

// The liquids that the table shows, by rank and in its order.
function liquidsInTable() {
  const solid = DATA.solids[state.solid];
  return new Map(listing.rows.map((row) => [solid.cells[0][row], solid.liquids[row]]));
}

function withOnly(ranks, trace) {
  if (!trace.customdata) return trace;
  const parts = ["x", "y", "z", "text", "customdata"].filter((part) => trace[part]);
  const kept = (values) => values.filter((_, place) => ranks.has(trace.customdata[place]));
  return { ...trace, ...Object.fromEntries(parts.map((part) => [part, kept(trace[part])])) };
}

// The Hansen figures follow the table: they draw its liquids and name the first.
async function showHansen(id) {
  const [solid, box, liquids] = [DATA.solids[state.solid], byId(id), liquidsInTable()];
  const figure = solid.figures[id];
  const layout = id === "space" && state.closeUp && solid.closeUp ? { scene: solid.closeUp } : {};
  await show(id, figure, layout, (trace) => withOnly(liquids, trace));
  if (id === "space") showCloseUp(solid, figure && pointsIn(box).filter(({ rank, pixels }) => rank && !pixels).length);
  if (!figure) return;
  box.removeAllListeners("plotly_relayout");
  await labelPoints(box, liquids);
  box.on("plotly_relayout", (changes) => {
    if (!Object.keys(changes).some((key) => key.includes("annotations"))) labelPoints(box, liquidsInTable());
  });
}

function showCloseUp(solid, beyond) {
  byId("close-up").hidden = !solid.closeUp;
  byId("close-up").textContent = state.closeUp ? "Show all liquids" : "Close up";
  byId("beyond").textContent = beyond ? `${beyond} of the listed liquids ${beyond > 1 ? "lie" : "lies"} beyond the axes.` : "";
}

function showListed() {
  showShortlist(DATA.solids[state.solid]);
  return ["space", "plane"].filter((id) => !byId(`${id}-card`).hidden).map(showHansen);
}

function showFacts(solid) {
  byId("numbers").replaceChildren(
    ...solid.numbers.map(([symbol, value, unit]) => {
      const [fact, amount] = [element("div"), element("dd", value)];
      amount.append(element("small", ` ${unit}`));
      fact.append(element("dt", symbol), amount);
      return fact;
    }),
  );
  byId("cautions").replaceChildren(...solid.cautions.map((text) => element("span", text, "tag caution")));
  byId("source").textContent = solid.source;
  byId("notes").replaceChildren(...solid.notes.map((note) => element("li", note)));
  byId("notices-card").hidden = !solid.notes.length && !byId("notices").children.length;
}

function showHeatMap() {
  if (!DATA.maps.length) return null;
  const outline = { type: "rect", xref: "paper", x0: 0, x1: 1, y0: state.solid - 0.5, y1: state.solid + 0.5 };
  const shapes = DATA.solids.length > 1 ? [{ ...outline, line: { color: "#1c2733", width: 1.5 } }] : [];
  return show("heat", DATA.maps[state.map].heat, { shapes });
}

function chooseMap(place) {
  state.map = place;
  [...byId("quantities").children].forEach((button, position) => button.setAttribute("aria-pressed", position === place));
  return [showHeatMap(), DATA.whole && show("histogram", DATA.whole.histograms[place])];
}

function chooseSolid(place) {
  const solid = DATA.solids[place];
  state.solid = byId("solid").selectedIndex = place;
  showFacts(solid);
  const drawings = [...showListed(), showHeatMap()];
  byId("shortlist").parentElement.scrollTop = 0;
  return byId("envelope-card").hidden ? drawings : [...drawings, show("envelope", solid.figures.envelope)];
}

// The address remembers the solid, so that a link or a reload comes back to it.
function solidInAddress() {
  const place = DATA.solids.findIndex((solid) => `#${encodeURIComponent(solid.name)}` === location.hash);
  return Math.max(place, 0);
}

function goToSolid(place) {
  history.replaceState(null, "", `#${encodeURIComponent(DATA.solids[place].name)}`);
  whileDrawing(chooseSolid(place));
}

function hideWhatIsEmpty() {
  for (const id of ["space", "plane", "envelope"]) {
    byId(`${id}-card`).hidden = !DATA.solids.some((solid) => solid.figures[id]);
  }
  byId("solid").parentElement.hidden = byId("shortlist-card").hidden = !DATA.solids.length;
  byId("notices-card").hidden = !byId("notices").children.length;
  byId("chart-card").hidden = !DATA.chart;
  byId("heat-card").hidden = !DATA.maps.length;
  byId("histogram-card").hidden = !DATA.whole;
  byId("density-card").hidden = !DATA.whole?.solids;
}

function buildControls() {
  byId("solid").append(...DATA.solids.map((solid) => element("option", solid.name)));
  byId("solid").onchange = (event) => goToSolid(event.target.selectedIndex);
  window.onhashchange = () => whileDrawing(chooseSolid(solidInAddress()));
  buildShortlist(() => whileDrawing(showListed()));
  byId("close-up").onclick = () => {
    state.closeUp = !state.closeUp;
    whileDrawing([showHansen("space")]);
  };
  if (DATA.chart) {
    buildChart((place) => {
      goToSolid(place);
      window.scrollTo(0, 0);
    });
  }
  DATA.maps.forEach((map, place) => {
    const button = element("button", map.heading);
    button.onclick = () => whileDrawing(chooseMap(place));
    byId("quantities").append(button);
  });
}

// Every liquid keeps room for its name, and a narrow window scrolls.
function sizeHeatMap() {
  const { data, layout } = DATA.maps[0].heat;
  const width = (pixels) => `${260 + pixels * DATA.traces[data[0]].x.length}px`;
  const { least, most } = HEAT_CELL_PIXELS;
  Object.assign(byId("heat").style, { minWidth: width(least), maxWidth: width(most), height: `${layout.height}px` });
}

async function start() {
  hideWhatIsEmpty();
  if (!DATA.solids.length) return;
  buildControls();
  if (DATA.maps.length) sizeHeatMap();
  byId("basis").textContent = DATA.whole?.basis ?? "";
  const density = DATA.whole?.solids && show("density", DATA.whole.solids);
  await Promise.all([...chooseSolid(solidInAddress()), ...chooseMap(0), density]);
  if (DATA.maps.length) byId("heat").on("plotly_click", (event) => goToSolid(event.points[0].pointNumber[0]));
}

whileDrawing([start()]);
