// Charts of traces, with the cases overlaid. An entry is { studyCase, chart }: one case's version of a chart.

const DASHES = ["solid", "dot", "dashdot", "longdash"];
const SYMBOLS = ["circle", "square", "triangle-up", "cross"];
const LINE_WIDTH = 2.2;
const AXIS_COLOR = "#c5ccd4";

// Opacities, as the last two digits of a color.
const BAND_OPACITY = "2e";
const HISTOGRAM_OPACITY = "99";

const isRule = trace => trace.mark.endsWith("_rule");
const isSideways = trace => trace.mark === "bars" || trace.mark === "ranges";

// References and rules are there to compare with, and get no color of their own.
const isBackground = trace => trace.reference || isRule(trace);

function axisOf(axis) {
  return {
    title: { text: axis.label === "year" ? "" : escapeForPlot(axisText(axis)), standoff: 8 },
    type: axis.logarithmic ? "log" : "linear",
    automargin: true,
    gridcolor: "#edf0f3",
    zerolinecolor: AXIS_COLOR,
    exponentformat: "power",
    minexponent: 6,
    hoverformat: ".7~g",
  };
}

function plot(target, data, layout) {
  const usualLayout = {
    height: 300,
    margin: { l: 8, r: 12, t: 18, b: 8 },
    font: { family: FONT, size: 12, color: MUTED_COLOR },
    hoverlabel: { namelength: -1 },
    legend: { orientation: "h", x: 0, y: 0, yref: "container", yanchor: "bottom", maxheight: 120, tracegroupgap: 0 },
    modebar: { bgcolor: "rgba(255,255,255,0.8)", color: "#aab3bd", activecolor: TEXT_COLOR },
    // A finger on a chart should scroll the page.
    dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom",
  };
  const config = {
    displaylogo: false,
    modeBarButtons: [["zoom2d", "pan2d", "resetScale2d", "toImage"]],
    toImageButtonOptions: { format: "svg" },
  };
  return Plotly.newPlot(target, data, { ...usualLayout, ...layout }, config);
}

function clearPlots(target) {
  for (const area of [target, ...target.querySelectorAll(".js-plotly-plot")]) Plotly.purge(area);
  target.replaceChildren();
}

function pointsOf({ x, y, reference }, { color, variant }) {
  const symbol = reference ? "diamond-open" : SYMBOLS[variant % SYMBOLS.length];
  const size = x.length > 50 ? 4 : 8;
  return { x, y, mode: "markers", marker: { color, size, symbol } };
}

// An outline that runs along the lower edge and back along the upper one.
function bandOf({ x, y, ends }, { color }) {
  return {
    x: [...x, ...x.toReversed()],
    y: [...y, ...ends.toReversed()],
    mode: "lines",
    fill: "toself",
    fillcolor: color + BAND_OPACITY,
    line: { width: 0 },
    hoveron: "points",
  };
}

function histogramOf({ x: edges, y: counts }, { color }) {
  const centers = counts.map((_, bin) => (edges[bin] + edges[bin + 1]) / 2);
  const widths = counts.map((_, bin) => edges[bin + 1] - edges[bin]);
  return { type: "bar", x: centers, width: widths, y: counts, marker: { color: color + HISTOGRAM_OPACITY } };
}

// Plotly keeps categories and legend groups as the keys of plain objects, where a name such as __proto__ is taken.
// A space of no width sets it apart.
const asPlotKey = name => (name in Object.prototype ? `${name}\u200b` : name);

function barsOf({ x, labels }, { color }) {
  return { type: "bar", orientation: "h", x, y: labels.map(escapeForPlot).map(asPlotKey), marker: { color } };
}

function rangesOf(trace, style) {
  const { x: starts, ends } = trace;
  return {
    ...barsOf(trace, style),
    base: starts,
    x: ends.map((end, index) => end - starts[index]),
    customdata: ends,
    hovertemplate: "%{y}: %{base:.6~g} to %{customdata:.6~g}<extra></extra>",
  };
}

function lineOf({ x, y, mark, reference }, { color, variant }) {
  const isSteps = mark === "steps";
  const showsPoints = x.length <= 1 || (isSteps && x.length <= 12);
  const line = {
    color,
    width: reference ? 1.5 : LINE_WIDTH,
    dash: reference ? "dash" : DASHES[variant % DASHES.length],
    shape: isSteps ? "hv" : "linear",
  };
  return { x, y, mode: showsPoints ? "lines+markers" : "lines", marker: { size: 5 }, line };
}

const MARKS = { points: pointsOf, band: bandOf, histogram: histogramOf, bars: barsOf, ranges: rangesOf };

// One of our traces as one of Plotly's.
function marksOf(trace, style) {
  const draw = MARKS[trace.mark] ?? lineOf;
  return draw(trace, style);
}

// A rule as a shape of Plotly's layout, which spans the whole chart.
function ruleOf({ trace, color }) {
  const line = { color, width: 1.2, dash: "dash" };
  const label = { text: escapeForPlot(trace.name), textposition: "end", font: { size: 11, color } };
  if (trace.mark === "horizontal_rule") {
    return { type: "line", xref: "paper", x0: 0, x1: 1, y0: trace.y[0], y1: trace.y[0], line, label };
  }

  const upright = { ...label, textangle: 0, xanchor: "center", yanchor: "bottom" };
  return { type: "line", yref: "paper", y0: 0, y1: 1, x0: trace.x[0], x1: trace.x[0], line, label: upright };
}

// Gives each trace its name, color and variant of dash. Among several cases, color tells the case and the dash tells
// the trace. Within one case, or with too many traces, color tells the trace.
function styleTraces(entries, hasSeveralCases) {
  const isOverlay = entries.length > 1;
  const traces = entries.flatMap(({ chart }) => chart.traces);
  const traceNames = distinct(traces.filter(trace => !isBackground(trace) && trace.name).map(trace => trace.name));
  const canDash = isOverlay && !traces.some(trace => isSideways(trace) || trace.mark === "histogram");
  const colorTellsCase = hasSeveralCases && traceNames.length <= (canDash ? DASHES.length : 1);
  const coloredNames = [];

  function nameOf(trace, studyCase) {
    const namesCase = isOverlay || (hasSeveralCases && !trace.name);
    return [namesCase && studyCase.label, trace.name].filter(Boolean).join(": ");
  }

  function colorOf(trace, studyCase, name) {
    if (isBackground(trace)) return isOverlay ? studyCase.color : MUTED_COLOR;
    if (colorTellsCase) return studyCase.color;
    if (!coloredNames.includes(name)) coloredNames.push(name);
    return colorAt(coloredNames.indexOf(name));
  }

  function style(trace, studyCase) {
    const name = nameOf(trace, studyCase);
    return {
      trace,
      name,
      color: colorOf(trace, studyCase, name),
      variant: colorTellsCase ? Math.max(0, traceNames.indexOf(trace.name)) : 0,
      caseInLegend: colorTellsCase && canDash ? studyCase : null,
    };
  }

  return entries.flatMap(({ studyCase, chart }) => chart.traces.map(trace => style(trace, studyCase)));
}

// For each key, the styled trace that stands for it in the legend. A fan is entered by its line, if it has one.
function legendLeaders(styled, keyOf) {
  return groupBy(styled, keyOf).map(group => group.find(({ trace }) => trace.mark !== "band") ?? group[0]);
}

const namedMarks = item => ({ name: escapeForPlot(item.name), ...marksOf(item.trace, item) });

function withLegendByName(styled) {
  const leaders = legendLeaders(styled, ({ name }) => name);
  const isInLegend = item => item.name !== "" && leaders.includes(item);
  return styled.map(item => ({ ...namedMarks(item), legendgroup: asPlotKey(item.name), showlegend: isInLegend(item) }));
}

// The legend has an entry for each case in its color, and a gray one for each kind of trace in its dash.
function withLegendByCase(styled) {
  const legendEntry = (name, style) => ({
    ...style,
    name: escapeForPlot(name),
    x: [null],
    y: [null],
    showlegend: true,
  });
  const caseEntry = ({ label, color }) =>
    legendEntry(label, { mode: "lines", line: { color, width: LINE_WIDTH }, legendgroup: asPlotKey(label) });
  const traceEntry = item => legendEntry(item.trace.name, marksOf(item.trace, { ...item, color: MUTED_COLOR }));

  const groupOf = item => asPlotKey(item.caseInLegend.label);
  const data = styled.map(item => ({ ...namedMarks(item), showlegend: false, legendgroup: groupOf(item) }));
  const cases = distinct(styled.map(item => item.caseInLegend));
  const kinds = legendLeaders(styled, ({ trace }) => trace.name).filter(({ trace }) => trace.name);
  return [...data, ...cases.map(caseEntry), ...kinds.map(traceEntry)];
}

// Whether a trace's positions are 1, 2, 3 and so on, and so few that ticks would fall between them.
const isShortCount = trace => !isSideways(trace) && trace.x.length <= 8 && trace.x.every((x, index) => x === index + 1);

function drawTraces(target, entries, hasSeveralCases) {
  const { chart } = entries[0];
  const styled = styleTraces(entries, hasSeveralCases);
  const rules = styled.filter(({ trace }) => isRule(trace));
  const drawn = styled.filter(({ trace }) => !isRule(trace));
  const data = drawn[0]?.caseInLegend ? withLegendByCase(drawn) : withLegendByName(drawn);
  const legendEntries = data.filter(trace => trace.showlegend).length;

  // The ranges of one case's tornado lie over each other, and all other bars side by side.
  const bars = drawn.map(({ trace }) => trace).filter(isSideways);
  const hasBars = bars.length > 0;
  const isOneTornado = entries.length === 1 && bars.some(trace => trace.mark === "ranges");
  const isGrouped = hasBars && !isOneTornado;
  const categories = distinct(bars.flatMap(trace => trace.labels)).length;
  const rowsOfBars = categories * (isGrouped ? Math.max(1, bars.length / 2) : 1);
  const usualHeight = legendEntries > 4 ? 340 : 300;

  const xaxis = { ...axisOf(chart.x), showgrid: hasBars, zeroline: hasBars, ticks: "outside", tickcolor: AXIS_COLOR };
  if (drawn.length > 0 && drawn.every(({ trace }) => isShortCount(trace))) xaxis.dtick = 1;
  const categoryAxis = { type: "category", autorange: "reversed", automargin: true, ticklabelstandoff: 6 };

  return plot(target, data, {
    xaxis,
    yaxis: hasBars ? categoryAxis : axisOf(chart.y),
    height: Math.min(1200, Math.max(usualHeight, 80 + 24 * rowsOfBars)),
    barmode: isGrouped ? "group" : "overlay",
    showlegend: legendEntries > 0,
    shapes: rules.map(ruleOf),
  });
}
