// A picker holds the labels of one dimension that the reader has picked, and the case in which they are shown.

// With more labels than colors, only the picked ones get a button, and at first a few are picked.
const PICKED_AMONG_MANY = 6;

const isInDimensionSection = ({ chart }) => ["paths", "gains"].includes(chart.by_label?.view);
const dimensionOf = ({ chart }) => chart.by_label?.dimension;

function choice(name, options, selected = 0) {
  const select = html("select", { "aria-label": name }, options.map(option => html("option", {}, option)));
  select.selectedIndex = selected;
  return select;
}

// The labels that reach the highest values in a chart.
function highestLabels({ labels, years, values }) {
  const peakOf = index => largest(values.slice(index * years.length, (index + 1) * years.length));
  const ranked = labels.map((label, index) => ({ label, peak: peakOf(index) })).sort((a, b) => b.peak - a.peak);
  return ranked.slice(0, PICKED_AMONG_MANY).map(({ label }) => label);
}

function pickerOf(entries) {
  const labels = distinct(entries.flatMap(({ chart }) => chart.by_label.labels));
  const hasMany = labels.length > LABEL_COLORS.length;
  return {
    dimension: dimensionOf(entries[0]),
    entries,
    labels,
    hasMany,
    picked: hasMany ? highestLabels(entries[0].chart.by_label) : labels,
    studyCase: entries[0].studyCase,
    painters: [],
  };
}

const pickers = new Map(
  groupBy(allEntries.filter(isInDimensionSection), dimensionOf).map(group => [dimensionOf(group[0]), pickerOf(group)]),
);

const pickerOfView = ({ entries }) => isInDimensionSection(entries[0]) && pickers.get(dimensionOf(entries[0]));
const repaint = picker => Promise.all(picker.painters.map(async paint => paint()));

function colorOfLabel(picker, label) {
  const index = (picker.hasMany ? picker.picked : picker.labels).indexOf(label);
  return LABEL_COLORS[index % LABEL_COLORS.length];
}

function pick(picker, labels) {
  picker.picked = labels;
  return repaint(picker);
}

// Where all are picked, a press picks one alone. Releasing the last one picks all again.
function toggle(picker, label) {
  const { picked, labels } = picker;
  if (picked.length === labels.length) return pick(picker, [label]);

  const toggled = picked.includes(label) ? picked.filter(other => other !== label) : [...picked, label];
  return pick(picker, toggled.length > 0 ? toggled : labels);
}

function labelButton(picker, label) {
  const color = colorOfLabel(picker, label);
  const button = html("button", { "aria-pressed": picker.picked.includes(label) }, swatch({ color }), label);
  button.onclick = () => toggle(picker, label);
  return button;
}

function labelChoice(picker) {
  const nameOf = label => (OUTLINES.has(label) ? `${OUTLINES.get(label).name} (${label})` : label);
  const labels = picker.labels.toSorted((a, b) => nameOf(a).localeCompare(nameOf(b)));
  const select = choice(`Pick a ${picker.dimension}`, [`Pick a ${words(picker.dimension)}…`, ...labels.map(nameOf)]);
  select.onchange = () => {
    const label = labels[select.selectedIndex - 1];
    select.selectedIndex = 0;
    toggle(picker, label);
  };
  return select;
}

function pickerBar(picker) {
  const ownCases = distinct(picker.entries.map(entry => entry.studyCase));
  const caseChoice = choice("Case", ownCases.map(studyCase => studyCase.label));
  caseChoice.onchange = () => {
    picker.studyCase = ownCases[caseChoice.selectedIndex];
    repaint(picker);
  };
  const all = html("button", {}, "All");
  all.onclick = () => pick(picker, picker.labels);

  const group = { class: "cases", role: "group", "aria-label": `Pick by ${picker.dimension}` };
  const row = html("div", group, ownCases.length > 1 && caseChoice, picker.hasMany && labelChoice(picker), all);
  let buttons = [];
  function paint() {
    const focused = buttons.find(button => button === document.activeElement)?.textContent;
    const pickedAmongMany = picker.picked.length < picker.labels.length ? picker.picked : [];
    for (const button of buttons) button.remove();
    buttons = (picker.hasMany ? pickedAmongMany : picker.labels).map(label => labelButton(picker, label));
    row.append(...buttons);
    buttons.find(button => button.textContent === focused)?.focus();
  }

  paint();
  picker.painters.push(paint);
  const hint = ownCases.length > 1 && caption(`Pick a single ${words(picker.dimension)} to see it in all cases.`);
  return html("div", { class: "picker" }, row, hint);
}
