// Charts of traces, with the cases overlaid.

const DASHES = ["solid", "dot", "dashdot", "longdash"], SYMBOLS = ["circle", "square", "triangle-up", "cross"];
const isRule = trace => trace.mark.endsWith("_rule");
const isSideways = trace => trace.mark === "bars" || trace.mark === "ranges";

function axisOf(axis) {
  return {
    title: { text: axis.label === "year" ? "" : plain(axisText(axis)), standoff: 8 }, type: axis.logarithmic ? "log" : "linear",
    automargin: true, gridcolor: "#edf0f3", zerolinecolor: "#c5ccd4", exponentformat: "power", minexponent: 6, hoverformat: ".7~g",
  };
}

function plot(target, data, layout) {
  return Plotly.newPlot(target, data, {
    height: 300, margin: { l: 8, r: 12, t: 18, b: 8 }, font: { family: FONT, size: 12, color: SOFT }, hoverlabel: { namelength: -1 },
    legend: { orientation: "h", x: 0, y: 0, yref: "container", yanchor: "bottom", maxheight: 120, tracegroupgap: 0 },
    modebar: { bgcolor: "rgba(255,255,255,0.8)", color: "#aab3bd", activecolor: INK },
    // A finger on a chart should scroll the page.
    dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom",
    ...layout,
  }, { displaylogo: false, modeBarButtons: [["zoom2d", "pan2d", "resetScale2d", "toImage"]], toImageButtonOptions: { format: "svg" } });
}

function marksOf(trace, { color, variant }) {
  const { x, y, ends } = trace, dash = trace.reference ? "dash" : DASHES[variant % DASHES.length], line = { color, width: trace.reference ? 1.5 : 2.2, dash };
  const labels = trace.labels.map(plain);
  switch (trace.mark) {
    case "points":
      return { x, y, mode: "markers", marker: { color, size: x.length > 50 ? 4 : 8, symbol: trace.reference ? "diamond-open" : SYMBOLS[variant % SYMBOLS.length] } };
    case "band":
      return { x: [...x, ...x.toReversed()], y: [...y, ...ends.toReversed()], mode: "lines", fill: "toself", fillcolor: color + "2e", line: { width: 0 }, hoveron: "points" };
    case "histogram":
      return { type: "bar", x: y.map((_, i) => (x[i] + x[i + 1]) / 2), width: y.map((_, i) => x[i + 1] - x[i]), y, marker: { color: color + "99" } };
    case "bars":
      return { type: "bar", orientation: "h", x, y: labels, marker: { color } };
    case "ranges":
      return { type: "bar", orientation: "h", base: x, x: ends.map((end, i) => end - x[i]), y: labels, marker: { color }, customdata: ends, hovertemplate: "%{y}: %{base:.6~g} to %{customdata:.6~g}<extra></extra>" };
    default:
      return { x, y, mode: x.length > 1 && !(trace.mark === "steps" && x.length <= 12) ? "lines" : "lines+markers", marker: { size: 5 }, line: { ...line, shape: trace.mark === "steps" ? "hv" : "linear" } };
  }
}

function ruleOf(trace, color) {
  const place = trace.mark === "horizontal_rule"
    ? { xref: "paper", x0: 0, x1: 1, y0: trace.y[0], y1: trace.y[0] }
    : { yref: "paper", y0: 0, y1: 1, x0: trace.x[0], x1: trace.x[0] };
  const label = { text: plain(trace.name), textposition: "end", font: { size: 11, color }, ...(place.yref && { textangle: 0, xanchor: "center", yanchor: "bottom" }) };
  return { type: "line", ...place, line: { color, width: 1.2, dash: "dash" }, label };
}

// Among several cases, color tells the case and the dash tells the trace. Within one case, or with too many traces, color tells the trace.
function styled(entries, severalCases) {
  const isAside = trace => trace.reference || isRule(trace), traces = entries.flatMap(({ chart }) => chart.traces);
  const names = distinct(traces.filter(trace => !isAside(trace) && trace.name).map(trace => trace.name));
  const hasDashes = entries.length > 1 && !traces.some(trace => isSideways(trace) || trace.mark === "histogram");
  const byCase = severalCases && names.length <= (hasDashes ? DASHES.length : 1), seen = [];
  return entries.flatMap(({ subject, chart }) => chart.traces.map(trace => {
    const name = [entries.length > 1 || (severalCases && !trace.name) ? subject.label : "", trace.name].filter(Boolean).join(": ");
    if (!isAside(trace) && !seen.includes(name)) seen.push(name);
    const color = isAside(trace) ? (entries.length > 1 ? subject.color : SOFT) : byCase ? subject.color : colorAt(seen.indexOf(name));
    return { trace, name, color, variant: byCase ? Math.max(0, names.indexOf(trace.name)) : 0, subject: byCase && hasDashes ? subject : null };
  }));
}

// One entry for each name, or where color tells the case, one for each case and a gray one for each kind of trace.
// A fan is entered by its line, if it has one.
function withLegend(items) {
  const leadersBy = keyOf => groupBy(items, keyOf).map(same => same.find(({ trace }) => trace.mark !== "band") ?? same[0]);
  const marks = item => ({ name: plain(item.name), showlegend: false, ...marksOf(item.trace, item) });
  if (!items[0]?.subject) {
    const leaders = leadersBy(({ name }) => name);
    return items.map(item => ({ ...marks(item), legendgroup: item.name, showlegend: item.name !== "" && leaders.includes(item) }));
  }
  const key = (name, style) => ({ ...style, name: plain(name), x: [null], y: [null], showlegend: true });
  return [
    ...items.map(item => ({ ...marks(item), legendgroup: item.subject.label })),
    ...distinct(items.map(({ subject }) => subject)).map(({ label, color }) => key(label, { mode: "lines", line: { color, width: 2.2 }, legendgroup: label })),
    ...leadersBy(({ trace }) => trace.name).filter(({ trace }) => trace.name).map(item => key(item.trace.name, marksOf(item.trace, { ...item, color: SOFT }))),
  ];
}

function drawTraces(target, entries, severalCases) {
  const { chart } = entries[0], all = styled(entries, severalCases), drawn = all.filter(({ trace }) => !isRule(trace));
  const bars = drawn.filter(({ trace }) => isSideways(trace)), hasRanges = bars.some(({ trace }) => trace.mark === "ranges");
  const isGrouped = bars.length > 0 && !(hasRanges && entries.length === 1);
  const rows = distinct(bars.flatMap(({ trace }) => trace.labels)).length * (isGrouped ? Math.max(1, bars.length / 2) : 1);
  const data = withLegend(drawn), legendEntries = data.filter(trace => trace.showlegend).length;
  const counts = drawn.length > 0 && drawn.every(({ trace }) => trace.x.length <= 8 && trace.x.every((x, i) => x === i + 1) && !isSideways(trace));
  return plot(target, data, {
    xaxis: { ...axisOf(chart.x), showgrid: bars.length > 0, zeroline: bars.length > 0, ticks: "outside", tickcolor: "#c5ccd4", ...(counts && { dtick: 1 }) },
    yaxis: bars.length ? { type: "category", autorange: "reversed", automargin: true, ticklabelstandoff: 6 } : axisOf(chart.y),
    height: Math.min(1200, Math.max(legendEntries > 4 ? 340 : 300, 80 + 24 * rows)),
    barmode: isGrouped ? "group" : "overlay",
    showlegend: legendEntries > 0,
    shapes: all.filter(({ trace }) => isRule(trace)).map(({ trace, color }) => ruleOf(trace, color)),
  });
}
