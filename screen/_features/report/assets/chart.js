// The chart of verdicts: liquids down and solids across. For print it is cut into sheets, each with its own key.

const SHEET = { solids: 42, liquids: 50 };
// Up to so many solids, each cell has room for the verdict's words.
const MOST_SOLIDS_IN_WORDS = 7;

// As in a catalogue, 1,4-dioxane stands under d.
const indexWord = (name) => name.replace(/^(?:(?:[\d,'HNOS]+|\([^)]{1,4}\)|[nomp]|tert|sec|cis|trans|alpha|beta|gamma)-)+/, "");
const alphabetical = (a, b) => indexWord(a.name).localeCompare(indexWord(b.name), "en", { numeric: true });

// Commas and semicolons part the names, but not a comma inside one, as in 1,4-dioxane or N,N-dimethylformamide.
const typedIn = (id) => byId(id).value.split(/;|,(?!(?:\d+|n)[,-])/i).map((name) => name.trim()).filter(Boolean);

// "PE" is that solid, and not every name that holds those letters.
function matching(substances, typed) {
  const wanted = typed.toLowerCase();
  const names = ({ name, also }) => [name, ...also.split(";")].map((text) => text.trim().toLowerCase());
  const exact = substances.filter((substance) => names(substance).includes(wanted));
  return exact.length ? exact : substances.filter((substance) => names(substance).some((name) => name.includes(wanted)));
}

// Those that were typed, in that order, or else all of them; and the names that match nothing.
function chosen(substances, id) {
  const typed = typedIn(id);
  substances.sort(alphabetical);
  const found = typed.map((name) => matching(substances, name));
  return [typed.length ? [...new Set(found.flat())] : substances, typed.filter((_, place) => !found[place].length)];
}

function chartSelection() {
  const [solids, absentSolids] = chosen(DATA.solids.map(({ name, also }, place) => ({ name, also, place })), "chart-solids");
  const lines = DATA.chart.liquids.map((row, line) => ({ ...DATA.liquids[row], cells: DATA.chart.cells[line] }));
  const [liquids, absentLiquids] = chosen(lines, "chart-liquids");
  const passing = liquids.filter((liquid) => passesHazard(liquid, byId("chart-hazard").value));
  return [solids, passing, [...absentSolids, ...absentLiquids]];
}

function chartCell(solid, liquid, inWords) {
  const judgement = DATA.judgements[liquid.cells[solid.place]];
  if (!judgement) return element("td");
  const box = verdictMark("td", judgement);
  if (inWords) box.append(element("span", verdictWords(judgement)));
  const evidence = DATA.looks.evidence[judgement.evidence]?.words ?? "not known to be safe";
  box.title = `${solid.name} in ${liquid.name}: ${verdictWords(judgement)} (${evidence})`;
  return box;
}

function chartTable(solids, liquids) {
  const inWords = solids.length <= MOST_SOLIDS_IN_WORDS;
  const table = element("table", "", inWords ? "chart in-words" : "chart");
  const heading = (scope, ...contents) => {
    const head = Object.assign(element("th"), { scope });
    head.append(...contents);
    return head;
  };
  const heads = solids.map(({ name, also, place }) => {
    const button = Object.assign(element("button", name), { title: `${name}; ${also}`, value: place });
    return heading("col", button);
  });
  table.createTHead().insertRow().append(heading("col", element("span", "Liquid"), element("span", KNOWS_HAZARDS ? "Hazard" : "")), ...heads);
  const body = table.createTBody();
  for (const liquid of liquids) {
    const name = Object.assign(element("span", liquid.name), { title: `${liquid.name}; ${liquid.also}` });
    const head = heading("row", name, KNOWS_HAZARDS ? hazardMark(liquid) : "");
    body.insertRow().append(head, ...solids.map((solid) => chartCell(solid, liquid, inWords)));
  }
  return table;
}

function showChart() {
  const [solids, liquids, absent] = chartSelection();
  byId("not-charted").textContent = absent.length ? `Not in the chart: ${absent.join("; ")}.` : "";
  const empty = !solids.length || !liquids.length;
  byId("chart").replaceChildren(empty ? element("p", "Nothing in the chart matches.") : chartTable(solids, liquids));
}

// Into as few parts as hold `most` each, of even length.
function evenParts(items, most) {
  const count = Math.ceil(items.length / most);
  const length = Math.ceil(items.length / count);
  return Array.from({ length: count }, (_, part) => items.slice(part * length, (part + 1) * length));
}

function makeSheets() {
  const [solids, liquids] = chartSelection();
  const parts = evenParts(liquids, SHEET.liquids).flatMap((down) => evenParts(solids, SHEET.solids).map((across) => [across, down]));
  const copy = (id) => {
    const twin = byId(id).cloneNode(true);
    twin.removeAttribute("id");
    return twin;
  };
  const sheets = parts.map((part, number) => {
    const [sheet, title] = [element("div", "", "sheet"), copy("chart-title")];
    if (parts.length > 1) title.append(element("small", `· sheet ${number + 1} of ${parts.length}`));
    sheet.append(title, copy("chart-key"), chartTable(...part), copy("chart-caution"));
    return sheet;
  });
  byId("sheets").replaceChildren(...sheets);
}

// The key holds only what the chart does.
function showChartKey() {
  const shown = [...new Set(DATA.chart.cells.flat())].map((place) => DATA.judgements[place]).filter(Boolean);
  const entry = (judgement, words, meaning = "") => {
    const item = element("li");
    item.append(verdictMark("span", judgement), element("b", words), element("small", meaning));
    return item;
  };
  const evidence = Object.keys(DATA.looks.evidence).filter((kind) => shown.some(({ evidence }) => evidence === kind));
  const verdicts = VERDICTS.filter((kind) => shown.some(({ verdict }) => verdict === kind));
  const usual = evidence.includes("model-labelled") ? "model-labelled" : evidence.at(-1);
  const [ofVerdicts, ofEvidence] = byId("chart-key").children;
  ofVerdicts.append(...verdicts.map((verdict) => entry({ verdict, evidence: usual }, verdict, DATA.looks.verdicts[verdict].meaning)));
  if (shown.some(({ verdict }) => !verdict)) ofVerdicts.append(entry({}, NO_VERDICT, "which does not mean safe"));
  const sample = verdicts.includes("attacks") ? "attacks" : verdicts[0];
  ofEvidence.append(...evidence.map((kind) => entry({ verdict: sample, evidence: kind }, DATA.looks.evidence[kind].words)));
}

function buildChart(onSolid) {
  byId("chart-solids").oninput = byId("chart-liquids").oninput = showChart;
  buildHazardChoice("chart-hazard", showChart);
  byId("chart").onclick = ({ target }) => target.matches("button") && onSolid(Number(target.value));
  byId("print-chart").onclick = () => {
    document.body.classList.add("chart-alone");
    window.print();
  };
  window.addEventListener("beforeprint", makeSheets);
  window.addEventListener("afterprint", () => document.body.classList.remove("chart-alone"));
  showChartKey();
  showChart();
}
