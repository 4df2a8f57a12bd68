// Names for the first points of the shortlist, each where it hides the least. One that finds no room is left out.

const LABEL = { most: 8, size: 11, height: 16, distances: [14, 34, 60, 90, 125], directions: 16 };
const RULER = Object.assign(document.createElement("canvas").getContext("2d"), {
  font: `${LABEL.size}px ${getComputedStyle(document.body).fontFamily}`,
});

const dot = (a, b) => a.reduce((sum, value, axis) => sum + value * b[axis], 0);
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
const ofUnitLength = (vector) => vector.map((value) => value / Math.hypot(...vector));
const shareOf = (value, [low, high]) => (value - low) / (high - low);

// A function from a point to its pixels within the plot, or to null for one beyond the axes.
function projection(box) {
  const { _size: { w, h }, scene, xaxis, yaxis } = box._fullLayout;
  const [letters, axes] = scene ? [[..."xyz"], [scene.xaxis, scene.yaxis, scene.zaxis]] : [[..."xy"], [xaxis, yaxis]];
  let toPixels = ([across, up]) => [across * w, (1 - up) * h];
  if (scene) {
    const camera = cameraOf(box) ?? scene.camera;
    const [eye, centre, up] = ["eye", "center", "up"].map((part) => letters.map((letter) => camera[part][letter]));
    const ahead = ofUnitLength(centre.map((value, axis) => value - eye[axis]));
    const right = ofUnitLength(cross(ahead, up));
    toPixels = (shares) => {
      const place = shares.map((share, axis) => (share - 0.5) * scene.aspectratio[letters[axis]] - centre[axis]);
      return [(w + h * dot(place, right)) / 2, (h - h * dot(place, cross(right, ahead))) / 2];
    };
  }
  return (point) => {
    const shares = letters.map((letter, axis) => shareOf(point[letter], axes[axis].range));
    return shares.every((share) => share >= 0 && share <= 1) ? toPixels(shares) : null;
  };
}

function pointsIn(box) {
  const project = projection(box);
  const traces = box.data.filter((trace) => trace.mode === "markers" && trace.visible !== "legendonly");
  return traces.flatMap((trace) =>
    trace.x.map((x, place) => {
      const point = { x, y: trace.y[place], ...(trace.z && { z: trace.z[place] }) };
      // The pale points behind the shortlist matter less.
      return { point, pixels: project(point), rank: trace.customdata?.[place], weight: trace.meta === "behind" ? 0.02 : 1 };
    }),
  );
}

const holds = (area, [x, y], slack) => Math.abs(x - area.x) < area.width / 2 + slack && Math.abs(y - area.y) < LABEL.height / 2 + slack;
const overlap = (a, b) => Math.abs(a.x - b.x) < (a.width + b.width) / 2 + 2 && Math.abs(a.y - b.y) < LABEL.height + 2;

function* placesAround([x, y], width) {
  for (const distance of LABEL.distances) {
    for (let step = 0; step < LABEL.directions; step++) {
      const turn = (2 * Math.PI * step) / LABEL.directions;
      const [across, down] = [Math.cos(turn), Math.sin(turn)];
      const [ax, ay] = [across * (distance + width / 2), down * (distance + LABEL.height / 2)];
      const leader = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9].map((share) => [x + share * ax, y + share * ay]);
      yield { x: x + ax, y: y + ay, ax, ay, width, distance, leader };
    }
  }
}

function bestPlace(pixels, width, points, taken, { w, h }, edge) {
  let best = null;
  for (const place of placesAround(pixels, width)) {
    const fits = place.x - width / 2 > 2 * edge && place.x + width / 2 < w && Math.abs(place.y - h / 2) < h / 2 - 24 - edge;
    const crosses = (a, b) => a.leader.some((step) => holds(b, step, 2));
    if (!fits || taken.some((other) => overlap(place, other) || crosses(place, other) || crosses(other, place))) continue;
    const hidden = points.reduce((sum, point) => sum + (holds(place, point.pixels, 4) ? point.weight : 0), 0);
    // A line that runs over another point seems to name that one.
    const isPassed = (point) => place.leader.slice(1).some(([x, y]) => Math.hypot(x - point.pixels[0], y - point.pixels[1]) < 7);
    const passed = points.filter((point) => point.rank && isPassed(point)).length;
    const cost = hidden + passed / 4 + place.distance / 250;
    if (!best || cost < best.cost) best = { ...place, cost };
  }
  return best;
}

// `liquids` are by rank, in the order in which they deserve a label.
function labelPoints(box, liquids) {
  const points = pointsIn(box).filter((point) => point.pixels);
  const byRank = new Map(points.map((point) => [point.rank, point]));
  const { _size: size, scene } = box._fullLayout;
  const most = size.w < 420 ? LABEL.most / 2 : LABEL.most;
  const [taken, annotations] = [[], []];
  for (const [rank, liquid] of [...liquids].filter(([rank]) => byRank.has(rank)).slice(0, most)) {
    const { point, pixels } = byRank.get(rank);
    // A scene keeps its axes' labels inside the plot.
    const place = bestPlace(pixels, RULER.measureText(liquid.label).width + 6, points, taken, size, scene ? 32 : 0);
    if (!place) continue;
    taken.push(place);
    const look = { arrowhead: 2, arrowwidth: 0.9, arrowcolor: "#48535f", standoff: 4, bgcolor: "rgba(255,255,255,0.85)" };
    annotations.push({ ...point, ...look, name: "label", text: liquid.label, ax: place.ax, ay: place.ay, font: { size: LABEL.size } });
  }
  if (scene) return Plotly.relayout(box, { "scene.annotations": annotations, "scene.camera": cameraOf(box) });
  const others = (box.layout.annotations ?? []).filter(({ name }) => name !== "label");
  return Plotly.relayout(box, { annotations: [...others, ...annotations] });
}
