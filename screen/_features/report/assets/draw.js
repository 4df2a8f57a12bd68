"use strict";

const DATA = JSON.parse(document.getElementById("data").textContent);
const byId = (id) => document.getElementById(id);

const PLOTLY_SETTINGS = {
  responsive: true,
  displaylogo: false,
  showSendToCloud: false,
  // The wheel is for scrolling the page.
  scrollZoom: false,
  modeBarButtonsToRemove: ["select2d", "lasso2d", "autoScale2d", "resetCameraLastSave3d"],
  toImageButtonOptions: { scale: 2 },
};

function draw(box, traces, layout) {
  // Plotly writes into what it is given, and traces are shared between figures.
  [traces, layout] = structuredClone([traces, layout]);
  if (layout.scene) {
    // A scene is fitted to the height alone, so in a narrow box the camera steps back.
    const distance = Math.max(1, Math.max(1.12 * box.clientHeight, 470) / box.clientWidth);
    for (const axis of "xyz") layout.scene.camera.eye[axis] *= distance;
  }
  return Plotly.react(box, traces, layout, PLOTLY_SETTINGS);
}

// Marks the page as busy until these drawings are done.
async function whileDrawing(drawings) {
  document.body.setAttribute("aria-busy", "true");
  await Promise.all(drawings);
  document.body.setAttribute("aria-busy", "false");
}

function element(tag, text = "", className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}
