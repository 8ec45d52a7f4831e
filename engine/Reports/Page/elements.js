// Elements and tables. Users' text enters the page as text nodes only, and a plot only through escapeForPlot().

const FONT = getComputedStyle(document.body).fontFamily;
const TEXT_COLOR = "#18222e";
const MUTED_COLOR = "#5b6776";
const COLORS = [
  "#1668a8", "#d9662b", "#1c8a5c", "#a8479b", "#c79a0a",
  "#3aa6c9", "#c0364a", "#6b5bc4", "#7a8b2a", "#8a5a3c",
];
const LABEL_COLORS = [...COLORS, "#e377b0", "#3d4756", "#5fbf77", "#f0a35e", "#1b3a8a", "#9aa3ad"];
const SVG_NAMESPACE = "http://www.w3.org/2000/svg";
const MAX_TABLE_ROWS = 2000;

// A longer text in a table may wrap.
const LONG_TEXT = 40;

const colorAt = index => COLORS[index % COLORS.length];

// Children may be nested lists. Null and false are left out, so that a part can be written as `condition && part`.
function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  for (const child of children.flat(Infinity)) {
    if (child != null && child !== false) node.append(child);
  }
  return node;
}

const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) => fill(document.createElementNS(SVG_NAMESPACE, tag), attributes, children);
const caption = text => html("p", { class: "caption" }, text);

// Plotly reads some tags, entities and %{...} in its labels.
const escapeForPlot = text => text.replace(/[&<>%]/g, sign => `&#${sign.charCodeAt(0)};`);

function tableOf({ columns, rows }) {
  const isNumber = cell => typeof cell === "number";
  const shownRows = rows.slice(0, MAX_TABLE_ROWS);
  const numbersByColumn = columns.map((_, column) => shownRows.map(row => row[column]).filter(isNumber));
  const formats = numbersByColumn.map(columnFormat);
  const alignmentOf = column => (column > 0 && numbersByColumn[column].length > 0 ? "number" : "");

  function cellOf(cell, column) {
    const style = cell?.length > LONG_TEXT ? "long" : alignmentOf(column);
    return html("td", { class: style }, isNumber(cell) ? formats[column](cell) : cell);
  }

  const headings = columns.map((name, column) => html("th", { class: alignmentOf(column) }, words(name)));
  const body = shownRows.map(row => html("tr", {}, row.map(cellOf)));
  const table = html("table", {}, html("thead", {}, html("tr", {}, headings)), html("tbody", {}, body));
  const remark = rows.length > MAX_TABLE_ROWS && caption(`The first ${MAX_TABLE_ROWS} of ${rows.length} rows.`);
  return html("div", { class: "scroll", tabindex: 0 }, table, remark);
}
