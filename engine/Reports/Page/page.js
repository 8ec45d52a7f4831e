// Puts the page together, and draws its charts: at first, when a case is hidden or shown, and when its width changes.

// A window that is being resized is drawn again only once it has rested for so many milliseconds.
const RESIZE_DELAY = 150;

let paintedWidth;
let pendingPaint;

async function paintAll() {
  paintedWidth = page.clientWidth;
  await Promise.all(painters.map(async paint => paint()));
  document.body.dataset.state = "drawn";
}

function paintIfResized() {
  if (page.clientWidth !== paintedWidth) paintAll();
}

function caseSwitch(studyCase) {
  const button = html("button", { "aria-pressed": true }, swatch(studyCase), studyCase.label);
  button.onclick = () => {
    studyCase.isShown = !studyCase.isShown;
    button.setAttribute("aria-pressed", studyCase.isShown);
    paintAll();
  };
  return button;
}

function caseSwitches() {
  const casesWithCharts = cases.filter(studyCase => studyCase.charts.length > 0);
  if (casesWithCharts.length <= 1) return null;
  return html("div", { class: "cases", role: "group", "aria-label": "Cases to draw" }, casesWithCharts.map(caseSwitch));
}

const page = fill(document.querySelector("main"), {}, [
  heading(),
  warnings(),
  answer(),
  caseSwitches(),
  chartCards(),
  [...pickers.values()].map(dimensionSection),
  modelCard(),
  allResults(),
  html("h2", {}, "Provenance"),
  html("div", { class: "cards" }, runs.map(provenance)),
]);
paintAll();

new ResizeObserver(() => {
  clearTimeout(pendingPaint);
  pendingPaint = setTimeout(paintIfResized, RESIZE_DELAY);
}).observe(page);
