// Elements, numbers and tables. Users' text enters the page as text nodes only, and a plot only through plain().

const FONT = getComputedStyle(document.body).fontFamily;
const INK = "#18222e", SOFT = "#5b6776";
const COLORS = ["#1668a8", "#d9662b", "#1c8a5c", "#a8479b", "#c79a0a", "#3aa6c9", "#c0364a", "#6b5bc4", "#7a8b2a", "#8a5a3c"];
const colorAt = index => COLORS[index % COLORS.length];
const distinct = items => [...new Set(items)];
const ABBREVIATIONS = { co2: "CO₂", ch4: "CH₄", n2o: "N₂O", scc: "SCC", ecs: "ECS", tcr: "TCR", gdp: "GDP" };
const abbreviated = text => text.replace(new RegExp(`\\b(${Object.keys(ABBREVIATIONS).join("|")})\\b`, "gi"), word => ABBREVIATIONS[word.toLowerCase()]);
const words = name => abbreviated(name.replaceAll("_", " "));

function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = JSON.stringify(keyOf(item));
    (groups.get(key) ?? groups.set(key, []).get(key)).push(item);
  }
  return [...groups.values()];
}

function fill(node, attributes, children) {
  Object.entries(attributes).forEach(([name, value]) => node.setAttribute(name, value));
  children.flat(Infinity).filter(child => child != null && child !== false).forEach(child => node.append(child));
  return node;
}

const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) => fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

// Plotly reads some tags, entities and %{...} in its labels.
const plain = text => text.replace(/[&<>%]/g, sign => `&#${sign.charCodeAt(0)};`);

const unitText = unit => unit === "1" ? "" : unit.replace(/deg ?C/, "°C").replace(/\bm\^?2\b/, "m²").replace("CO2", "CO₂");

// Temperatures are differences, so a climate that gives K compares with one that gives degC.
const commonUnit = unit => unit.replace(/deg ?C/, "K");

function axisText({ label, unit }) {
  return label && unitText(unit) ? `${words(label)} (${unitText(unit)})` : words(label) || unitText(unit);
}

// Whole digits are never rounded away, and a whole number that could be a year gets no separator.
function numberText(value, digits) {
  if (value == null) return "";
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e12)) return value.toExponential(Math.min(digits, 4) - 1);
  const whole = Math.floor(Math.log10(size || 1)) + 1;
  return value.toLocaleString("en-US", { maximumSignificantDigits: Math.max(digits, whole), useGrouping: size >= 1e4 }).replace("-", "−");
}

// One count of decimals for a column: enough to show how its numbers differ, and no more than they have.
function formatFor(numbers) {
  const sizes = distinct(numbers).sort((a, b) => a - b), least = Math.min(...sizes.map(Math.abs).filter(Boolean)), most = Math.max(-sizes[0], sizes.at(-1));
  if (!(most > 0 && least >= 1e-4 && most < 1e12 && most < 1e5 * least)) return number => numberText(number, 4);
  const scale = Math.max(Math.min(sizes.at(-1) - sizes[0] || most / 100, least, most / 100), most * 1e-8);
  let decimals = Math.max(0, 2 - Math.floor(Math.log10(scale)));
  while (decimals > 0 && sizes.every(size => +size.toFixed(decimals - 1) === +size.toFixed(decimals))) decimals--;
  const format = new Intl.NumberFormat("en-US", { minimumFractionDigits: decimals, maximumFractionDigits: decimals, useGrouping: most >= 1e4 });
  return number => format.format(number).replace("-", "−");
}

function tableOf({ columns, rows }) {
  const MOST_ROWS = 2000, LONG_TEXT = 40, shown = rows.slice(0, MOST_ROWS);
  const numbers = columns.map((_, column) => shown.map(row => row[column]).filter(cell => typeof cell === "number")), formats = numbers.map(formatFor);
  const side = column => numbers[column].length && column > 0 ? "number" : "";
  const cellOf = (cell, column) => html("td", { class: cell?.length > LONG_TEXT ? "long" : side(column) }, typeof cell === "number" ? formats[column](cell) : cell);
  return html("div", { class: "scroll", tabindex: 0 },
    html("table", {},
      html("thead", {}, html("tr", {}, columns.map((name, column) => html("th", { class: side(column) }, words(name))))),
      html("tbody", {}, shown.map(row => html("tr", {}, row.map(cellOf))))),
    rows.length > MOST_ROWS && html("p", { class: "caption" }, `The first ${MOST_ROWS} of ${rows.length} rows.`));
}
