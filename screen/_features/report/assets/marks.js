// Verdicts and hazards as the shortlist and the chart show them. A letter or a word always stands beside the colour.

const VERDICTS = Object.keys(DATA.looks.verdicts);
const NO_VERDICT = "no verdict";
const KNOWS_HAZARDS = Object.values(DATA.liquids).some((liquid) => liquid.hazard);

// A capital on a full colour is a test or a record; a small letter on a pale one is a prediction.
function verdictMark(tag, { verdict, evidence }) {
  if (!verdict) return element(tag, "?", "mark");
  const [look, { style }] = [DATA.looks.verdicts[verdict], DATA.looks.evidence[evidence]];
  const mark = element(tag, style.includes("predicted") ? look.letter.toLowerCase() : look.letter, `mark ${style}`);
  mark.style.cssText = `--fill: ${look.fill}; --tint: ${look.tint}; --letter: ${look.ink}`;
  return mark;
}

function verdictWords({ verdict, dissolves_at }) {
  return verdict === "dissolves hot" && dissolves_at !== null ? `${verdict}, ${dissolves_at} °C` : (verdict ?? NO_VERDICT);
}

function hazardMark({ hazard, statements }) {
  const mark = element("span", hazard ?? "unknown", `hazard ${hazard ?? "unknown"}`);
  mark.title = hazard ? statements : "Unknown does not mean safe.";
  return mark;
}

// A liquid of unknown hazard passes no limit.
function passesHazard({ hazard }, choice) {
  if (!choice) return true;
  if (choice === "unknown" || !hazard) return choice === "unknown" && !hazard;
  return DATA.hazards.indexOf(hazard) <= DATA.hazards.indexOf(choice);
}

function buildHazardChoice(id, onchange) {
  const limits = DATA.hazards.slice(0, -1).reverse();
  const options = limits.map((level) => new Option(`Hazard at most ${level}`, level));
  byId(id).append(new Option("Any hazard", ""), ...options, new Option("Hazard unknown", "unknown"));
  Object.assign(byId(id), { onchange, hidden: !KNOWS_HAZARDS });
}
