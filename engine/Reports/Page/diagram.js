// Nodes and arrows, in layers (Sugiyama, Tagawa and Toda 1981). Nodes take the even layers. An arrow has a waypoint in each
// layer that it crosses, and one of them makes room for its label.

const NODE_FONT = `600 14px ${FONT}`, SMALL_FONT = `12px ${FONT}`, LINE_HEIGHT = 16, LAYER_GAP = 26, NEIGHBOR_GAP = 16;
const ruler = document.createElement("canvas").getContext("2d");
const total = numbers => numbers.reduce((sum, number) => sum + number, 0);
const largest = numbers => numbers.reduce((most, number) => Math.max(most, number), 0);

function widthOf(text, font) {
  ruler.font = font;
  return largest(text.split("\n").map(line => ruler.measureText(line).width));
}

function boxOf(node) {
  const grow = { ellipse: 1.2, diamond: 1.5 }[node.shape] ?? 1, padding = node.shape === "plain" ? 6 : 22;
  const lines = [...node.label.split("\n").map(text => [text, NODE_FONT, ""]), ...(node.detail ? node.detail.split("\n").map(text => [text, SMALL_FONT, "detail"]) : [])];
  return { node, lines, width: grow * (largest(lines.map(([text, font]) => widthOf(text, font))) + padding), height: grow * (lines.length * LINE_HEIGHT + padding), before: [], after: [] };
}

// An arrow that closes a cycle is laid out backward. Returns the layers, and each arrow's way through them.
function layersOf({ nodes, arrows }) {
  const boxes = new Map(nodes.map(node => [node.id, boxOf(node)]));
  const routes = arrows.filter(({ from, to }) => from !== to && boxes.has(from) && boxes.has(to)).map(arrow => ({ arrow, ends: [boxes.get(arrow.from), boxes.get(arrow.to)] }));
  const leaving = new Map([...boxes.values()].map(box => [box, []])), open = new Set(), finished = [], visited = new Set();
  routes.forEach(route => leaving.get(route.ends[0]).push(route));
  const visit = box => {
    if (visited.has(box)) return;
    visited.add(box);
    open.add(box);
    for (const route of leaving.get(box)) {
      route.isBackward = open.has(route.ends[1]);
      visit(route.ends[1]);
    }
    open.delete(box);
    finished.push(box);
  };
  boxes.forEach(visit);

  const entering = new Map(finished.map(box => [box, []])), following = new Map(finished.map(box => [box, []]));
  for (const { ends, isBackward } of routes) {
    if (isBackward) ends.reverse();
    entering.get(ends[1]).push(ends[0]);
    following.get(ends[0]).push(ends[1]);
  }
  finished.toReversed().forEach(box => box.layer = largest(entering.get(box).map(source => source.layer + 2)));
  // A source stands just before its first reader.
  finished.filter(box => !entering.get(box).length && following.get(box).length).forEach(box => box.layer = Math.min(...following.get(box).map(next => next.layer)) - 2);

  const layers = sequence(largest(finished.map(box => box.layer)) + 1, () => []);
  boxes.forEach(box => layers[box.layer].push(box));
  for (const route of routes) {
    const [first, last] = route.ends, count = last.layer - first.layer - 1, { label } = route.arrow;
    const waypoints = sequence(count, i => ({ layer: first.layer + 1 + i, width: 0, height: 0, before: [], after: [] }));
    if (label) {
      const lines = label.split("\n").map(text => [text, SMALL_FONT, "flow"]);
      Object.assign(waypoints[2 * Math.floor(count / 4)], { lines, width: widthOf(label, SMALL_FONT) + 8, height: lines.length * LINE_HEIGHT + 2 });
    }
    waypoints.forEach(point => layers[point.layer].push(point));
    route.way = [first, ...waypoints, last];
    route.way.slice(1).forEach((box, i) => { box.before.push(route.way[i]); route.way[i].after.push(box); });
  }
  return { layers, routes };
}

// The positions nearest to the wanted ones that keep a layer's order and gaps, by pooling the neighbors that collide.
function spread(layer, wanted, breadth) {
  const pools = [];
  let offset = 0;
  layer.forEach((box, i) => {
    offset += i ? (layer[i - 1][breadth] + box[breadth]) / 2 + NEIGHBOR_GAP : 0;
    let pool = { members: [[box, offset]], sum: wanted(box) - offset };
    while (pools.length && pools.at(-1).sum / pools.at(-1).members.length > pool.sum / pool.members.length) {
      const last = pools.pop();
      pool = { members: last.members.concat(pool.members), sum: last.sum + pool.sum };
    }
    pools.push(pool);
  });
  pools.forEach(({ members, sum }) => members.forEach(([box, shift]) => box.across = sum / members.length + shift));
}

// Gives each box its position along the flow and across it, and returns the size of the whole.
function place(layers, isDownward, gap = LAYER_GAP) {
  const [length, breadth] = isDownward ? ["height", "width"] : ["width", "height"], boxes = layers.flat();
  const toward = side => box => box[side].length ? total(box[side].map(other => other.across)) / box[side].length : box.across;
  layers.forEach(layer => spread(layer, () => 0, breadth));
  for (const side of ["before", "after", "before", "after", "before", "after"]) {
    for (const layer of side === "before" ? layers : layers.toReversed()) {
      spread(layer.sort((a, b) => toward(side)(a) - toward(side)(b)), toward(side), breadth);
    }
  }

  let along = 4;
  for (const layer of layers) {
    const depth = largest(layer.map(box => box[length]));
    layer.forEach(box => Object.assign(box, { along: along + depth / 2, reach: (box.node ? box[length] : depth) / 2, room: box[breadth] }));
    along += depth + gap;
  }
  const least = boxes.reduce((low, box) => Math.min(low, box.across - box.room / 2), Infinity) - 4;
  boxes.forEach(box => box.across -= least);
  const size = [along - gap + 4, largest(boxes.map(box => box.across + box.room / 2)) + 4];
  return isDownward ? size.reverse() : size;
}

function arrowOf({ arrow, way, isBackward }, point) {
  // Arrows meet a box side by side, and any other shape at its tip.
  const port = (box, other, side) => {
    const others = box[side].toSorted((a, b) => a.across - b.across), isBox = ["box", "rounded"].includes(box.node?.shape);
    return box.across + (isBox ? 0.8 * box.room * ((others.indexOf(other) + 0.5) / others.length - 0.5) : 0);
  };
  const path = way.slice(1).map((box, i) => {
    const last = way[i], start = last.along + last.reach, end = box.along - box.reach, middle = (start + end) / 2, from = port(last, box, "after"), to = port(box, last, "before");
    const lead = isBackward && i === 0 ? 6 : 0, tail = !isBackward && box.node ? 6 : 0;
    return `${i ? "L" : "M"}${point(start, from)} L${point(start + lead, from)} C${point(middle, from)} ${point(middle, to)} ${point(end - tail, to)} L${point(end, to)}`;
  });
  return svg("path", { class: "arrow", d: path.join(" "), [isBackward ? "marker-start" : "marker-end"]: "url(#arrowhead)", "stroke-dasharray": arrow.dashed ? "5 4" : "none" });
}

function shapeOf({ node, lines, width, height }, [x, y]) {
  const style = node ? { class: `node ${node.shape}` } : { fill: "white" }, [rx, ry] = [width / 2, height / 2];
  const outline = node?.shape === "ellipse" ? svg("ellipse", { ...style, rx, ry })
    : node?.shape === "diamond" ? svg("polygon", { ...style, points: `${-rx},0 0,${-ry} ${rx},0 0,${ry}` })
    : svg("rect", { ...style, x: -rx, y: -ry, width, height, rx: node?.shape === "rounded" ? 9 : 0 });
  return svg("g", { transform: `translate(${x} ${y})` }, outline,
    lines.map(([text, font, kind], i) => svg("text", { class: kind, style: `font: ${font}`, y: LINE_HEIGHT * (i - (lines.length - 1) / 2) }, text)));
}

function drawDiagram(target, diagram) {
  if (!diagram.nodes.length) return;
  const SMALLEST_SCALE = 0.75, { layers, routes } = layersOf(diagram), room = target.clientWidth;
  const [acrossPage, tall] = place(layers, false), isDownward = acrossPage * SMALLEST_SCALE > room && place(layers, true)[0] < acrossPage;
  // The arrows of a tall diagram are steep, so its layers take what room the page has to spare.
  const spare = isDownward ? 0 : Math.max(0, Math.min(tall / 6 - LAYER_GAP, (room - acrossPage) / layers.length));
  const [width, height] = place(layers, isDownward, LAYER_GAP + spare), point = (along, across) => isDownward ? [across, along] : [along, across];
  const head = svg("marker", { id: "arrowhead", viewBox: "0 0 10 10", refX: 9, refY: 5, markerWidth: 6.5, markerHeight: 6.5, orient: "auto-start-reverse" }, svg("path", { d: "M0 0L10 5L0 10z", fill: "#8793a1" }));
  target.append(html("div", { class: "diagram" },
    svg("svg", { viewBox: `0 0 ${width} ${height}`, width: Math.min(width, Math.max(room, width * SMALLEST_SCALE)) }, svg("defs", {}, head),
      routes.map(route => arrowOf(route, point)),
      layers.flat().filter(box => box.lines).map(box => shapeOf(box, point(box.along, box.across))))));
}
