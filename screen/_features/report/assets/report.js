// Names come from other people's files: they reach the page only as textContent.

const state = { solid: 0, map: 0, sortBy: 0, descending: false };
const HEAT_CELL_PIXELS = { least: 10, most: 60 };

for (const solid of DATA.solids) {
  solid.liquids = solid.cells[1].map((row) => DATA.liquids[row]);
  solid.cells[1] = solid.liquids.map((liquid) => liquid.name);
}

function show(id, figure, layout = {}) {
  const box = byId(id);
  box.classList.toggle("missing", !figure);
  if (!figure) return Plotly.purge(box);
  return draw(box, figure.data.map((place) => DATA.traces[place]), { ...figure.layout, ...layout });
}

function spell(value, column) {
  if (value === null) return "–";
  if (!column.numeric) return value;
  const text = column.decimals == null ? String(value) : value.toFixed(column.decimals);
  return text.replace(/^-(?=[0.]*$)/, "").replace(/^-/, "−");
}

function cell(solid, row, column, place) {
  const box = element("td", spell(solid.cells[place][row], column), column.numeric ? "number" : "");
  const verdict = solid.verdicts[row];
  const marked = DATA.columns.some((column) => column.key === "red") ? "red" : "liquid";
  if (verdict && column.key === marked) {
    const mark = element("span", verdict, `tag ${verdict}`);
    marked === "red" ? box.prepend(mark) : box.append(mark);
  }
  if (column.key === "liquid") {
    box.title = solid.liquids[row].also;
    if (solid.liquids[row].estimated) box.append(element("span", "estimated", "tag"));
  }
  return box;
}

// Missing values come last in either direction.
function sorted(rows, values) {
  const sign = state.descending ? -1 : 1;
  return rows.sort((first, second) => {
    const [a, b] = [values[first], values[second]];
    if (a === null || b === null) return (a === null) - (b === null);
    return sign * (typeof a === "number" ? a - b : a.localeCompare(b, "en", { numeric: true }));
  });
}

function showShortlist() {
  const solid = DATA.solids[state.solid];
  const wanted = byId("search").value.trim().toLowerCase();
  const texts = solid.cells.filter((_, place) => !DATA.columns[place].numeric);
  texts.push(solid.liquids.map((liquid) => liquid.also));
  const all = [...solid.cells[0].keys()];
  const found = all.filter((row) => texts.some((values) => values[row]?.toLowerCase().includes(wanted)));
  const lines = sorted(found, solid.cells[state.sortBy]).map((row) => {
    const line = element("tr");
    line.append(...DATA.columns.map((column, place) => cell(solid, row, column, place)));
    return line;
  });
  byId("shortlist").tBodies[0].replaceChildren(...lines);
  byId("shortlist").querySelectorAll("th").forEach((head, place) => {
    const order = state.descending ? "descending" : "ascending";
    head.setAttribute("aria-sort", place === state.sortBy ? order : "none");
  });
  const listed = `${all.length.toLocaleString("en")} of ${DATA.liquidCount.toLocaleString("en")} listed`;
  byId("count").textContent = wanted ? `${found.length} found among the ${listed}.` : `${listed}.`;
  byId("red-key").hidden = !solid.verdicts.some(Boolean);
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
  byId("cautions").replaceChildren(...solid.cautions.map((text) => element("span", text, "tag borderline")));
  byId("source").textContent = solid.source;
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
  showShortlist();
  byId("shortlist").parentElement.scrollTop = 0;
  const figures = ["space", "plane", "envelope"].filter((id) => !byId(`${id}-card`).hidden);
  return [...figures.map((id) => show(id, solid.figures[id])), showHeatMap()];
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
  byId("heat-card").hidden = !DATA.maps.length;
  byId("histogram-card").hidden = !DATA.whole;
  byId("density-card").hidden = !DATA.whole?.solids;
}

function buildControls() {
  byId("solid").append(...DATA.solids.map((solid) => element("option", solid.name)));
  byId("solid").onchange = (event) => goToSolid(event.target.selectedIndex);
  byId("search").oninput = showShortlist;
  window.onhashchange = () => whileDrawing(chooseSolid(solidInAddress()));
  DATA.columns.forEach((column, place) => {
    const [head, button] = [element("th", "", column.numeric ? "number" : ""), element("button", column.heading)];
    button.append(element("small", column.unit || "\u00a0"));
    button.onclick = () => {
      Object.assign(state, { descending: place === state.sortBy && !state.descending, sortBy: place });
      showShortlist();
    };
    head.append(button);
    byId("shortlist").tHead.rows[0].append(head);
  });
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
