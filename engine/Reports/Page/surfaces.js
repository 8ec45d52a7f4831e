// Values over two axes, and world maps.

const WARM = ["#fffbe8", "#fee8a8", "#fdc170", "#f88f4b", "#e4572e", "#b82430", "#701230"];
const COOL = ["#f6fbef", "#d5eecb", "#a2dabb", "#68bfc8", "#3b97c2", "#2a6bb0"];
const DIVERGING = ["#2166ac", "#67a9cf", "#d1e5f0", "#fafafa", "#fddbc7", "#ef8a62", "#b2182b"];
const sequence = (count, at) => Array.from({ length: count }, (_, i) => at(i));
const middles = edges => edges.slice(1).map((edge, i) => (edges[i] + edge) / 2);

function contour(grid, level, line, labeled) {
  return {
    type: "contour", ...grid, showscale: false, hoverinfo: "skip", showlegend: false, autocontour: false, line,
    contours: { start: level, end: level, size: 1, coloring: "none", showlabels: labeled, labelfont: { size: 12, color: line.color } },
  };
}

function coastlines() {
  const rows = document.getElementById("land").textContent.split("\n").filter(line => /^\d/.test(line));
  const grid = { x0: -179.5, dx: 1, y0: -89.5, dy: 1, z: rows.map(row => Array.from(row, Number)) };
  return contour(grid, 4.5, { color: "rgba(24,34,46,0.55)", width: 0.8, smoothing: 1 }, false);
}

// The neighbors of a position among ascending centers, and its share of the way between them.
function between(centers, position) {
  const after = centers.findIndex(center => center > position);
  if (after <= 0) return after === 0 ? [0, 0, 0] : [centers.length - 1, centers.length - 1, 0];
  return [after - 1, after, (position - centers[after - 1]) / (centers[after] - centers[after - 1])];
}

// Interpolates between the centers of the cells onto two-degree steps from 180 W, wherever the model's grid begins.
function worldGrid({ x, y, values }) {
  const longitudes = middles(x), latitudes = middles(y), width = longitudes.length, wraps = x.at(-1) - x[0] > 359.9;
  const origin = wraps ? longitudes[0] : x[0], ring = wraps ? [...longitudes, origin + 360] : longitudes;
  const east = sequence(181, i => 2 * i - 180), north = sequence(91, j => 2 * j - 90);
  const columns = east.map(longitude => origin + ((longitude - origin) % 360 + 360) % 360).map(longitude => wraps || longitude <= x.at(-1) ? between(ring, longitude) : null);
  const at = (row, column) => values[row * width + column % width] ?? NaN, mix = (from, to, share) => from + share * (to - from);
  const z = north.map(latitude => {
    const [south, above, up] = between(latitudes, latitude);
    return columns.map(column => column && latitude >= y[0] && latitude <= y.at(-1)
      ? mix(mix(at(south, column[0]), at(south, column[1]), column[2]), mix(at(above, column[0]), at(above, column[1]), column[2]), up)
      : null);
  });
  return { x: east, y: north, z };
}

function sortedGrid({ x, y, values }) {
  const order = positions => positions.map((_, i) => i).sort((a, b) => positions[a] - positions[b]), columns = order(x), rows = order(y);
  return { x: columns.map(i => x[i]), y: rows.map(j => y[j]), z: rows.map(j => columns.map(i => values[j * x.length + i])) };
}

function drawSurface(target, entry) {
  const { chart } = entry, { surface } = chart, grid = surface.map ? worldGrid(surface) : sortedGrid(surface), isNarrow = target.clientWidth < 480;
  const known = surface.values.filter(value => value != null).sort((a, b) => a - b);
  const diverges = Math.min(-known[0], known.at(-1)) > 0.1 * Math.max(-known[0], known.at(-1)), colors = diverges ? DIVERGING : surface.map ? WARM : COOL;
  const unit = plain(unitText(surface.quantity.unit));
  const shading = {
    type: "heatmap", ...grid, zsmooth: "best", colorscale: colors.map((color, i) => [i / (colors.length - 1), color]), ...(diverges && { zmid: 0 }),
    colorbar: { thickness: 10, outlinewidth: 0, xpad: 6, ypad: 0, title: { text: unit, side: "right" } },
    hovertemplate: `%{x:.4~g}, %{y:.4~g}: %{z:.4~g} ${unit}<extra></extra>`,
  };
  const levels = surface.levels.map(level => contour(grid, level, { color: INK, width: surface.map && !isNarrow ? 2 : 1.3 }, !(surface.map && isNarrow)));
  const over = styled([entry], false), marks = over.filter(({ trace }) => !isRule(trace)).map(item => ({ name: plain(item.name), ...marksOf(item.trace, item) }));
  const degrees = (limit, step, signs) => {
    const tickvals = sequence(2 * limit / step - 1, i => step * (i + 1) - limit);
    return { range: [-limit, limit], tickvals, ticktext: tickvals.map(value => `${Math.abs(value)}°${value ? signs[+(value > 0)] : ""}`), visible: !isNarrow, showgrid: false, zeroline: false, automargin: true };
  };
  const spanning = (axis, positions) => ({ showgrid: false, range: [positions[0], positions.at(-1)].map(end => axis.logarithmic ? Math.log10(end) : end) });
  return plot(target, [shading, ...(surface.map ? [coastlines()] : []), ...levels, ...marks], {
    shapes: over.filter(({ trace }) => isRule(trace)).map(({ trace, color }) => ruleOf(trace, color)),
    ...(surface.map
      ? { xaxis: degrees(180, 60, "WE"), yaxis: degrees(90, 30, "SN"), height: Math.max(170, Math.round((target.clientWidth - 60) * 0.47)) }
      : { xaxis: { ...axisOf(chart.x), ...spanning(chart.x, grid.x) }, yaxis: { ...axisOf(chart.y), ...spanning(chart.y, grid.y) }, height: 360 }),
  });
}
