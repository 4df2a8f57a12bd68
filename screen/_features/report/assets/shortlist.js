// The chosen solid's table, with its filters and sorting.

const listing = { sortBy: 0, descending: false, verdicts: new Set(), rows: [] };
const placeOf = (key) => DATA.columns.findIndex((column) => column.key === key);
const COLUMNS = DATA.columns.map((column, place) => ({ ...column, place })).filter((column) => !column.within);

for (const solid of DATA.solids) {
  solid.liquids = solid.cells[1].map((row) => DATA.liquids[row]);
  solid.cells[1] = solid.liquids.map((liquid) => liquid.name);
  solid.judgements = solid.judgements.map((place) => DATA.judgements[place]);
}

const verdictOf = (solid, row) => solid.judgements[row]?.verdict ?? NO_VERDICT;

function spell(value, column) {
  if (value === null) return "–";
  if (!column.numeric) return value;
  const text = column.decimals == null ? String(value) : value.toFixed(column.decimals);
  return text.replace(/^-(?=[0.]*$)/, "").replace(/^-/, "−");
}

// What a cell holds, for the columns that need more than their value.
const CONTENTS = new Map(Object.entries({
  liquid(solid, row, text) {
    const name = Object.assign(element("span", text), { title: solid.liquids[row].also });
    return solid.liquids[row].estimated ? [name, element("span", "estimated", "tag")] : [name];
  },
  verdict(solid, row) {
    const [judgement, both] = [solid.judgements[row], element("div", "", "judgement")];
    const words = element("span", verdictWords(judgement));
    words.append(element("small", DATA.looks.evidence[judgement.evidence]?.words ?? "not known to be safe"));
    both.append(verdictMark("span", judgement), words);
    return [both];
  },
  hazard: (solid, row) => [hazardMark(solid.liquids[row])],
  contact_angle(solid, row, text, column) {
    const ends = ["low", "high"].map((end) => placeOf(`contact_angle_${end}`));
    if (text === "–" || !DATA.columns[ends[0]]?.within) return [text];
    return [text, element("small", ends.map((place) => spell(solid.cells[place][row], column)).join("–"))];
  },
  liquid_flash_point(solid, row, text) {
    return [text !== "–" ? text : solid.liquids[row].noFlash ? "none" : element("span", "unknown", "unknown")];
  },
}));

function cell(solid, row, column) {
  const [box, text] = [element("td", "", column.numeric ? "number" : ""), spell(solid.cells[column.place][row], column)];
  box.dataset.key = column.key;
  box.append(...(CONTENTS.get(column.key)?.(solid, row, text, column) ?? [text]));
  return box;
}

// Verdicts and hazards go by their own order, and to have no flash point is better than to have any.
function sortValues(solid) {
  const [{ key }, values] = [DATA.columns[listing.sortBy], solid.cells[listing.sortBy]];
  if (key === "liquid_flash_point") return values.map((value, row) => value ?? (solid.liquids[row].noFlash ? 1e9 : null));
  const order = key === "verdict" ? VERDICTS : key === "hazard" ? DATA.hazards : null;
  return order ? values.map((value) => (value === null ? null : order.indexOf(value))) : values;
}

// Missing values come last in either direction.
function sorted(rows, values) {
  const sign = listing.descending ? -1 : 1;
  return rows.sort((first, second) => {
    const [a, b] = [values[first], values[second]];
    if (a === null || b === null) return (a === null) - (b === null);
    return sign * (typeof a === "number" ? a - b : a.localeCompare(b, "en", { numeric: true }));
  });
}

function showShortlist(solid) {
  const [wanted, hazard] = [byId("search").value.trim().toLowerCase(), byId("hazard").value];
  // Verdicts and hazards have their own filters; a search for "ether" or "hex" is for names.
  const isText = (column) => !column.numeric && !["verdict", "evidence", "hazard"].includes(column.key);
  const texts = [...solid.cells.filter((_, place) => isText(DATA.columns[place])), solid.liquids.map(({ also }) => also)];
  const found = [...solid.liquids.keys()]
    .filter((row) => texts.some((values) => values[row]?.toLowerCase().includes(wanted)))
    .filter((row) => passesHazard(solid.liquids[row], hazard));
  const kept = found.filter((row) => !listing.verdicts.size || listing.verdicts.has(verdictOf(solid, row)));
  listing.rows = sorted(kept, sortValues(solid));
  byId("shortlist").tBodies[0].replaceChildren(
    ...listing.rows.map((row) => {
      const line = element("tr");
      line.append(...COLUMNS.map((column) => cell(solid, row, column)));
      return line;
    }),
  );
  byId("shortlist").querySelectorAll("th").forEach((head, position) => {
    const order = listing.descending ? "descending" : "ascending";
    head.setAttribute("aria-sort", COLUMNS[position].place === listing.sortBy ? order : "none");
  });
  showVerdictCounts(solid, found);
  byId("count").textContent = countInWords(solid.liquids.length, Boolean(wanted || hazard || listing.verdicts.size));
  byId("no-rows").hidden = solid.liquids.length > 0;
}

function countInWords(count, filtered) {
  const listed = `${count.toLocaleString("en")} of ${DATA.liquidCount.toLocaleString("en")} listed`;
  if (!filtered) return `${listed}.`;
  const rest = count < DATA.liquidCount ? " Filters see only these: --max-hazard and --where search them all." : "";
  return `${listing.rows.length} found among the ${listed}.${rest}`;
}

function showVerdictCounts(solid, rows) {
  for (const button of byId("verdicts").children) {
    const has = (row) => verdictOf(solid, row) === button.value;
    button.lastChild.textContent = rows.filter(has).length;
    button.setAttribute("aria-pressed", listing.verdicts.has(button.value));
    button.hidden = !listing.verdicts.has(button.value) && ![...solid.liquids.keys()].some(has);
  }
}

function buildShortlist(onchange) {
  byId("search").oninput = onchange;
  buildHazardChoice("hazard", onchange);
  byId("no-hazards").hidden = KNOWS_HAZARDS;
  for (const verdict of DATA.judgements.some(({ verdict }) => verdict) ? [...VERDICTS, NO_VERDICT] : []) {
    const button = Object.assign(element("button", verdict), { value: verdict });
    button.style.setProperty("--fill", DATA.looks.verdicts[verdict]?.fill ?? "white");
    button.append(element("small"));
    button.onclick = () => {
      if (!listing.verdicts.delete(verdict)) listing.verdicts.add(verdict);
      onchange();
    };
    byId("verdicts").append(button);
  }
  for (const { place, numeric, heading, unit } of COLUMNS) {
    const [head, button] = [element("th", "", numeric ? "number" : ""), element("button", heading)];
    button.append(element("small", unit || "\u00a0"));
    button.onclick = () => {
      Object.assign(listing, { descending: place === listing.sortBy && !listing.descending, sortBy: place });
      onchange();
    };
    head.append(button);
    byId("shortlist").tHead.rows[0].append(head);
  }
}
