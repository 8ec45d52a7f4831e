// One number for each label, as a map of countries or as bars. An item is { label, value, countries }.

const LOSS_TO_GAIN = DIVERGING.toReversed();
const NO_VALUE_COLOR = "#e3e6ea";
const MAP_FRAME = "-700 -395 1500 725";

// Positive values that span a larger ratio are colored by their logarithm, or all but the largest would look alike.
const LARGEST_LINEAR_RATIO = 300;

// Of more labels, bars show the highest and the lowest.
const MAX_BARS = 24;
const MAX_LISTED_LABELS = 12;

// By code. Large ones come first, so that the dots of the small ones lie on top. Empty in a report without such maps.
const OUTLINES = new Map(
  document.getElementById("countries").textContent.split("\n")
    .map(line => line.split("\t"))
    .filter(cells => cells.length === 3)
    .map(([code, name, path]) => [code, { name, path }])
    .sort(([, a], [, b]) => b.path.length - a.path.length),
);

// Each label's value in one of the years. Where there are no years, it has only one.
function itemsOf({ labels, years, values, countries }, yearIndex = 0) {
  const valuesPerLabel = Math.max(1, years.length);
  return labels.map((label, index) => ({
    label,
    value: values[index * valuesPerLabel + yearIndex],
    countries: countries?.[index].split(" ") ?? [],
  }));
}

function listed(names) {
  const rest = names.length - MAX_LISTED_LABELS;
  return names.slice(0, MAX_LISTED_LABELS).join(", ") + (rest > 0 ? ` and ${rest} more` : "");
}

function blend(colors, share) {
  const position = Math.min(Math.max(share, 0), 1) * (colors.length - 1);
  const before = Math.min(Math.floor(position), colors.length - 2);
  const channel = (color, at) => parseInt(color.slice(at, at + 2), 16);
  const mixed = at => interpolate(channel(colors[before], at), channel(colors[before + 1], at), position - before);
  return `rgb(${[1, 3, 5].map(mixed).map(Math.round)})`;
}

// A linear scale includes zero, so that values which hardly differ also look alike.
function colorScale(values, isSigned) {
  const reach = largest(values.map(Math.abs)) || 1;
  const least = Math.min(...values);
  if (isSigned || least < 0) {
    return { colors: LOSS_TO_GAIN, ticks: [-reach, 0, reach], shareOf: value => (value / reach + 1) / 2 };
  }
  if (least > 0 && reach > LARGEST_LINEAR_RATIO * least) {
    const shareOf = value => Math.log(value / least) / Math.log(reach / least);
    return { colors: WARM, ticks: [least, Math.sqrt(least * reach), reach], shareOf, note: "logarithmic scale" };
  }
  return { colors: WARM, ticks: [0, reach / 2, reach], shareOf: value => value / reach };
}

function scaleLegend({ colors, ticks }) {
  const style = `background-image: linear-gradient(to right, ${colors})`;
  return html("div", { class: "scale", style }, ticks.map(tick => html("span", {}, numberText(tick, 3))));
}

function drawCountries(target, items, unit, { isSigned = false, onPick = null } = {}) {
  const known = items.filter(item => item.value != null);
  const scale = colorScale(known.map(item => item.value), isSigned);
  const itemOf = new Map(known.flatMap(item => item.countries.map(code => [code, item])));
  const scaleText = [unitText(unit), scale.note].filter(Boolean).join(", ");
  const readout = caption(scaleText);

  function shapeOf([code, { name, path }]) {
    const item = itemOf.get(code);
    const place = !item || item.label === code ? name : `${name} (${item.label})`;
    const text = item ? `${place}: ${numberText(item.value, 4)} ${unitText(unit)}`.trim() : `${place}: no value`;
    const fill = item ? blend(scale.colors, scale.shareOf(item.value)) : NO_VALUE_COLOR;
    const shape = svg("path", { d: path, fill }, svg("title", {}, text));
    shape.onpointerenter = () => (readout.textContent = text);
    shape.onpointerleave = () => (readout.textContent = scaleText);
    if (item && onPick) shape.onclick = () => onPick(item.label);
    return shape;
  }

  const byLabel = groupBy([...OUTLINES], ([code]) => itemOf.get(code)?.label ?? [code]);
  const groups = byLabel.map(countries => svg("g", {}, countries.map(shapeOf)));
  const unplaced = known.filter(item => !item.countries.some(code => OUTLINES.has(code))).map(item => item.label);
  const remark = unplaced.length > 0 && caption(`Not on the map: ${listed(unplaced)}.`);
  const map = svg("svg", { viewBox: MAP_FRAME, role: "img", "aria-label": "World map" }, groups);
  target.append(html("div", { class: "world" }, map, scaleLegend(scale), readout, remark));
}

function drawBars(target, items, unit, { isSigned = false } = {}) {
  const ranked = items.filter(item => item.value != null).sort((a, b) => b.value - a.value);
  const half = MAX_BARS / 2;
  const isAbridged = ranked.length > MAX_BARS;
  const shown = isAbridged ? [...ranked.slice(0, half), ...ranked.slice(-half)] : ranked;
  const colorOf = ({ value }) => (value < 0 ? LOSS_TO_GAIN[0] : isSigned ? LOSS_TO_GAIN.at(-1) : WARM[3]);
  const trace = { x: shown.map(item => item.value), labels: shown.map(item => item.label) };
  const bars = { ...barsOf(trace, { color: shown.map(colorOf) }), name: "" };

  const area = html("div", {});
  const remark = isAbridged && caption(`The ${half} highest and the ${half} lowest of ${ranked.length}.`);
  target.append(html("div", {}, area, remark));
  return plot(area, [bars], {
    xaxis: axisOf({ label: "", unit }),
    yaxis: { type: "category", autorange: "reversed", automargin: true, ticklabelstandoff: 6, dtick: 1 },
    height: Math.max(160, 70 + Math.min(22 * shown.length, 400)),
  });
}

// The bars give the ranks and sizes that colors cannot, and stand alone where the labels are no places.
function drawMapAndBars(target, items, unit, options) {
  const both = html("div", { class: "beside" });
  target.append(both);
  if (items.some(item => item.countries.length > 0)) drawCountries(both, items, unit, options);
  return drawBars(both, items, unit, options);
}
