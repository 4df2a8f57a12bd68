"use strict";

const DATA = JSON.parse(document.getElementById("data").textContent);
const byId = (id) => document.getElementById(id);

const PLOTLY_SETTINGS = {
  responsive: true,
  displaylogo: false,
  showSendToCloud: false,
  // The wheel is for scrolling the page.
  scrollZoom: false,
  modeBarButtonsToRemove: ["select2d", "lasso2d", "autoScale2d", "zoom3d", "resetCameraDefault3d", "resetCameraLastSave3d"],
  toImageButtonOptions: { scale: 2 },
};

// A scene's layout does not always learn how the reader has turned it, and a redraw would turn it back.
const cameraOf = (box) => box._fullLayout?.scene?._scene?.getCamera();

// Without perspective Plotly's own zoom does nothing, and its reset goes back to another solid's proportions.
function setView(box, { camera, aspectratio: { x, y, z } }, scale) {
  const aspectratio = { x: x * scale, y: y * scale, z: z * scale };
  return Plotly.relayout(box, { "scene.camera": structuredClone(camera), "scene.aspectratio": aspectratio });
}
const zoomBy = (scale) => (box) => setView(box, { ...box.layout.scene, camera: cameraOf(box) }, scale);
const SCENE_SETTINGS = {
  ...PLOTLY_SETTINGS,
  modeBarButtonsToAdd: [
    { name: "Zoom in", icon: Plotly.Icons.zoom_plus, click: zoomBy(1.4) },
    { name: "Zoom out", icon: Plotly.Icons.zoom_minus, click: zoomBy(1 / 1.4) },
    { name: "Reset the view", icon: Plotly.Icons.home, click: (box) => setView(box, box.layout.meta, 1) },
  ],
};

function draw(box, traces, layout) {
  // Plotly writes into what it is given, and traces are shared between figures.
  [traces, layout] = structuredClone([traces, layout]);
  if (box.clientWidth < 420) Object.assign(layout.legend, { font: { size: 10 }, x: layout.scene ? 0 : -0.18 });
  if (!layout.scene) return Plotly.react(box, traces, layout, PLOTLY_SETTINGS);
  // A scene is two units high whatever its width, so in a narrow box it shrinks to leave room for the labels.
  const { x, y } = layout.scene.aspectratio;
  const scale = Math.min(1, (box.clientWidth - 75) / (((y + x / 3) * (box.clientHeight - 60)) / 2));
  for (const axis of "xyz") layout.scene.aspectratio[axis] *= scale;
  layout.meta = structuredClone({ camera: layout.scene.camera, aspectratio: layout.scene.aspectratio });
  layout.scene.camera = cameraOf(box) ?? layout.scene.camera;
  return Plotly.react(box, traces, layout, SCENE_SETTINGS);
}

// Marks the page as busy until all drawings are done.
let unfinished = 0;
async function whileDrawing(drawings) {
  unfinished += 1;
  document.body.setAttribute("aria-busy", "true");
  await Promise.all(drawings);
  document.body.setAttribute("aria-busy", --unfinished > 0);
}

// A WebGL canvas prints blank, so a plain copy of it goes to the printer.
function keepStill(box) {
  const scene = box._fullLayout.scene._scene?.glplot;
  if (!scene) return;
  scene.redraw();
  const still = box.querySelector(".still") ?? element("canvas", "", "still");
  Object.assign(still, { width: scene.canvas.width, height: scene.canvas.height });
  still.getContext("2d").drawImage(scene.canvas, 0, 0);
  scene.canvas.after(still);
}

// Plotly cannot redraw in time for the printer, so figures keep their size and are scaled to the paper.
const PAPER_PIXELS = 700;
window.addEventListener("beforeprint", () => {
  for (const box of document.querySelectorAll(".js-plotly-plot")) {
    const { width, height } = box._fullLayout;
    box.style.setProperty("--width", `${width}px`);
    box.style.setProperty("--height", `${height}px`);
    box.style.setProperty("--zoom", Math.min(1, PAPER_PIXELS / width, box.id === "heat" ? 900 / height : 400 / height));
    if (box._fullLayout.scene) keepStill(box);
  }
});

function element(tag, text = "", className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}
