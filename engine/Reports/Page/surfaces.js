// Values over two axes, and world maps.

const WARM = ["#fffbe8", "#fee8a8", "#fdc170", "#f88f4b", "#e4572e", "#b82430", "#701230"];
const COOL = ["#f6fbef", "#d5eecb", "#a2dabb", "#68bfc8", "#3b97c2", "#2a6bb0"];
const DIVERGING = ["#2166ac", "#67a9cf", "#d1e5f0", "#fafafa", "#fddbc7", "#ef8a62", "#b2182b"];

// In pixels. A narrower map has no room for axes and labels.
const NARROW_MAP = 480;

const centersOf = edges => edges.slice(1).map((edge, index) => (edges[index] + edge) / 2);
const interpolate = (from, to, share) => from + share * (to - from);

function contour(grid, level, line, isLabeled) {
  const labelfont = { size: 12, color: line.color };
  return {
    type: "contour",
    ...grid,
    showscale: false,
    hoverinfo: "skip",
    showlegend: false,
    autocontour: false,
    line,
    contours: { start: level, end: level, size: 1, coloring: "none", showlabels: isLabeled, labelfont },
  };
}

// land.txt counts, of nine points in each degree square, those on land. The coast is where that is half.
function coastlines() {
  const lines = document.getElementById("land").textContent.split("\n");
  const landPoints = lines.filter(line => /^\d/.test(line)).map(row => Array.from(row, Number));
  const grid = { x0: -179.5, dx: 1, y0: -89.5, dy: 1, z: landPoints };
  return contour(grid, 4.5, { color: "rgba(24,34,46,0.55)", width: 0.8, smoothing: 1 }, false);
}

// The neighbors of a position among ascending centers, and its share of the way between them.
function neighborsOf(centers, position) {
  const after = centers.findIndex(center => center > position);
  if (after <= 0) {
    const end = after === 0 ? 0 : centers.length - 1;
    return { before: end, after: end, share: 0 };
  }

  const before = after - 1;
  return { before, after, share: (position - centers[before]) / (centers[after] - centers[before]) };
}

// Interpolates between the centers of the cells onto two-degree steps from 180 W, wherever the model's grid begins.
function worldGrid({ x: longitudeEdges, y: latitudeEdges, values }) {
  const longitudes = centersOf(longitudeEdges);
  const latitudes = centersOf(latitudeEdges);
  const isGlobal = longitudeEdges.at(-1) - longitudeEdges[0] > 359.9;
  const origin = isGlobal ? longitudes[0] : longitudeEdges[0];

  // A global grid's first column follows its last again.
  const ring = isGlobal ? [...longitudes, origin + 360] : longitudes;
  const valueAt = (row, column) => values[row * longitudes.length + (column % longitudes.length)] ?? NaN;
  const alongRow = (row, { before, after, share }) => interpolate(valueAt(row, before), valueAt(row, after), share);

  function columnsAround(longitude) {
    const eastOfOrigin = origin + ((((longitude - origin) % 360) + 360) % 360);
    return isGlobal || eastOfOrigin <= longitudeEdges.at(-1) ? neighborsOf(ring, eastOfOrigin) : null;
  }

  const x = sequence(181, step => 2 * step - 180);
  const y = sequence(91, step => 2 * step - 90);
  const allColumns = x.map(columnsAround);

  function rowAt(latitude) {
    const isCovered = latitude >= latitudeEdges[0] && latitude <= latitudeEdges.at(-1);
    const rows = neighborsOf(latitudes, latitude);
    return allColumns.map(columns => {
      if (!isCovered || !columns) return null;
      return interpolate(alongRow(rows.before, columns), alongRow(rows.after, columns), rows.share);
    });
  }

  return { x, y, z: y.map(rowAt) };
}

// A sweep may list its values in any order, and Plotly needs them ascending.
function sortedGrid({ x, y, values }) {
  const orderOf = positions => [...positions.keys()].sort((a, b) => positions[a] - positions[b]);
  const columns = orderOf(x);
  const rows = orderOf(y);
  return {
    x: columns.map(column => x[column]),
    y: rows.map(row => y[row]),
    z: rows.map(row => columns.map(column => values[row * x.length + column])),
  };
}

// Colors diverge from zero where the values on its smaller side reach a tenth of those on the other.
function shadingOf(surface, grid) {
  const known = surface.values.filter(value => value != null).sort(ascending);
  const reachBelow = -known[0];
  const reachAbove = known.at(-1);
  const diverges = Math.min(reachBelow, reachAbove) > 0.1 * Math.max(reachBelow, reachAbove);
  const oneSidedColors = surface.map ? WARM : COOL;
  const colors = diverges ? DIVERGING : oneSidedColors;
  const unit = escapeForPlot(unitText(surface.quantity.unit));

  const shading = {
    type: "heatmap",
    ...grid,
    zsmooth: "best",
    colorscale: colors.map((color, index) => [index / (colors.length - 1), color]),
    colorbar: { thickness: 10, outlinewidth: 0, xpad: 6, ypad: 0, title: { text: unit, side: "right" } },
    hovertemplate: `%{x:.4~g}, %{y:.4~g}: %{z:.4~g} ${unit}<extra></extra>`,
  };
  return diverges ? { ...shading, zmid: 0 } : shading;
}

function degreeAxis({ limit, step, negative, positive, visible }) {
  function tickText(degrees) {
    if (degrees === 0) return "0°";
    return `${Math.abs(degrees)}°${degrees > 0 ? positive : negative}`;
  }

  const tickvals = sequence((2 * limit) / step - 1, index => step * (index + 1) - limit);
  const ticktext = tickvals.map(tickText);
  return { range: [-limit, limit], tickvals, ticktext, visible, showgrid: false, zeroline: false, automargin: true };
}

function mapLayout(width) {
  const visible = width >= NARROW_MAP;
  return {
    xaxis: degreeAxis({ limit: 180, step: 60, negative: "W", positive: "E", visible }),
    yaxis: degreeAxis({ limit: 90, step: 30, negative: "S", positive: "N", visible }),
    height: Math.max(170, Math.round((width - 60) * 0.47)),
  };
}

function surfaceLayout(chart, grid) {
  function spanningAxis(axis, positions) {
    const ends = [positions[0], positions.at(-1)];
    return { ...axisOf(axis), showgrid: false, range: axis.logarithmic ? ends.map(Math.log10) : ends };
  }

  return { xaxis: spanningAxis(chart.x, grid.x), yaxis: spanningAxis(chart.y, grid.y), height: 360 };
}

function drawSurface(target, entry) {
  const { chart } = entry;
  const { surface } = chart;
  const grid = surface.map ? worldGrid(surface) : sortedGrid(surface);

  const isNarrow = target.clientWidth < NARROW_MAP;
  const levelLine = () => ({ color: TEXT_COLOR, width: surface.map && !isNarrow ? 2 : 1.3 });
  const levels = surface.levels.map(level => contour(grid, level, levelLine(), !(surface.map && isNarrow)));
  const coasts = surface.map ? [coastlines()] : [];

  const styled = styleTraces([entry], false);
  const marks = styled.filter(({ trace }) => !isRule(trace)).map(namedMarks);
  const shapes = styled.filter(({ trace }) => isRule(trace)).map(ruleOf);

  const layout = surface.map ? mapLayout(target.clientWidth) : surfaceLayout(chart, grid);
  return plot(target, [shadingOf(surface, grid), ...coasts, ...levels, ...marks], { shapes, ...layout });
}
