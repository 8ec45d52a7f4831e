// Lays out nodes and arrows in layers (Sugiyama, Tagawa and Toda 1981). Nodes take the even layers. An arrow has a
// waypoint in each layer that it crosses, and one of them makes room for its label. Nodes and waypoints are both boxes,
// with a position `along` the flow and one `across` it. Lengths are in pixels.

const NODE_FONT = `600 14px ${FONT}`;
const SMALL_FONT = `12px ${FONT}`;
const LINE_HEIGHT = 16;
const LAYER_GAP = 26;
const NEIGHBOR_GAP = 16;
const MARGIN = 4;

// How much larger than a rectangle a shape must be to hold the same text.
const SHAPE_GROWTH = { ellipse: 1.2, diamond: 1.5 };

const textMeasurer = document.createElement("canvas").getContext("2d");

function linesOf(text, font, kind) {
  return text.split("\n").map(line => ({ text: line, font, kind }));
}

function widthOf({ text, font }) {
  textMeasurer.font = font;
  return textMeasurer.measureText(text).width;
}

// `before` and `after` will hold the boxes that it is joined to in the layers beside its own.
function boxOf(node) {
  const growth = SHAPE_GROWTH[node.shape] ?? 1;
  const padding = node.shape === "plain" ? 6 : 22;
  const details = node.detail ? linesOf(node.detail, SMALL_FONT, "detail") : [];
  const lines = [...linesOf(node.label, NODE_FONT, ""), ...details];
  const width = growth * (largest(lines.map(widthOf)) + padding);
  const height = growth * (lines.length * LINE_HEIGHT + padding);
  return { node, lines, width, height, before: [], after: [] };
}

// Turns round each route that closes a cycle, by a depth-first search.
// Returns the boxes, each after all that follow it.
function breakCycles(boxes, routes) {
  const leaving = new Map(boxes.map(box => [box, []]));
  for (const route of routes) leaving.get(route.first).push(route);

  const visited = new Set();
  const onPath = new Set();
  const finished = [];
  function visit(box) {
    if (visited.has(box)) return;
    visited.add(box);
    onPath.add(box);
    for (const route of leaving.get(box)) {
      route.isBackward = onPath.has(route.last);
      visit(route.last);
    }
    onPath.delete(box);
    finished.push(box);
  }
  boxes.forEach(visit);

  for (const route of routes.filter(({ isBackward }) => isBackward)) {
    [route.first, route.last] = [route.last, route.first];
  }
  return finished;
}

// A node stands two layers after the last of its sources. One without sources stands just before its first reader.
function assignLayers(lastToFirst, routes) {
  const sources = new Map(lastToFirst.map(box => [box, []]));
  const readers = new Map(lastToFirst.map(box => [box, []]));
  for (const { first, last } of routes) {
    sources.get(last).push(first);
    readers.get(first).push(last);
  }

  for (const box of lastToFirst.toReversed()) {
    box.layer = largest(sources.get(box).map(source => source.layer + 2));
  }
  for (const box of lastToFirst) {
    if (sources.get(box).length === 0 && readers.get(box).length > 0) {
      box.layer = Math.min(...readers.get(box).map(reader => reader.layer)) - 2;
    }
  }
}

// Gives a route its `way`: the boxes from its first to its last, one in each layer.
function addWaypoints(route, layers) {
  const { first, last, arrow } = route;
  const count = last.layer - first.layer - 1;
  const waypoints = sequence(count, step => ({
    layer: first.layer + 1 + step,
    width: 0,
    height: 0,
    before: [],
    after: [],
  }));
  if (arrow.label) {
    // The label goes near the middle, in a layer without nodes.
    const labeled = waypoints[2 * Math.floor(count / 4)];
    labeled.lines = linesOf(arrow.label, SMALL_FONT, "flow");
    labeled.width = largest(labeled.lines.map(widthOf)) + 8;
    labeled.height = labeled.lines.length * LINE_HEIGHT + 2;
  }

  for (const waypoint of waypoints) layers[waypoint.layer].push(waypoint);
  route.way = [first, ...waypoints, last];
  for (let step = 1; step < route.way.length; step++) {
    route.way[step].before.push(route.way[step - 1]);
    route.way[step - 1].after.push(route.way[step]);
  }
}

// Returns the boxes of each layer, and each arrow's route through them.
function layersOf({ nodes, arrows }) {
  const boxById = new Map(nodes.map(node => [node.id, boxOf(node)]));
  const boxes = [...boxById.values()];
  const joinsTwoNodes = ({ from, to }) => from !== to && boxById.has(from) && boxById.has(to);
  const routeOf = arrow => ({ arrow, first: boxById.get(arrow.from), last: boxById.get(arrow.to) });
  const routes = arrows.filter(joinsTwoNodes).map(routeOf);

  assignLayers(breakCycles(boxes, routes), routes);
  const layers = sequence(largest(boxes.map(box => box.layer)) + 1, () => []);
  for (const box of boxes) layers[box.layer].push(box);
  for (const route of routes) addWaypoints(route, layers);
  return { layers, routes };
}

// Moves a layer's boxes as near to their wanted positions as their order and gaps allow. Neighbors that would collide
// are pooled, and move together.
function spreadOut(layer, wantedPosition, breadth) {
  const meanOf = pool => pool.sum / pool.members.length;
  const pools = [];
  let offset = 0;
  for (const [index, box] of layer.entries()) {
    if (index > 0) offset += (layer[index - 1][breadth] + box[breadth]) / 2 + NEIGHBOR_GAP;

    let pool = { members: [{ box, offset }], sum: wantedPosition(box) - offset };
    while (pools.length > 0 && meanOf(pools.at(-1)) > meanOf(pool)) {
      const previous = pools.pop();
      pool = { members: previous.members.concat(pool.members), sum: previous.sum + pool.sum };
    }
    pools.push(pool);
  }

  for (const pool of pools) {
    for (const member of pool.members) member.box.across = meanOf(pool) + member.offset;
  }
}

// Draws each box toward the mean of those that it is joined to, forward and backward in turn.
function placeAcross(layers, breadth) {
  for (const layer of layers) spreadOut(layer, () => 0, breadth);

  for (const side of ["before", "after", "before", "after", "before", "after"]) {
    const wantedPosition = box => {
      const joined = box[side];
      return joined.length > 0 ? total(joined.map(other => other.across)) / joined.length : box.across;
    };
    for (const layer of side === "before" ? layers : layers.toReversed()) {
      layer.sort((a, b) => wantedPosition(a) - wantedPosition(b));
      spreadOut(layer, wantedPosition, breadth);
    }
  }
}

// Gives each box its position, and returns the size of the whole.
function placeBoxes(layers, isDownward, gap = LAYER_GAP) {
  const length = isDownward ? "height" : "width";
  const breadth = isDownward ? "width" : "height";
  placeAcross(layers, breadth);

  let along = MARGIN;
  for (const layer of layers) {
    const depth = largest(layer.map(box => box[length]));
    for (const box of layer) {
      box.along = along + depth / 2;
      box.halfLength = (box.node ? box[length] : depth) / 2;
      box.breadth = box[breadth];
    }
    along += depth + gap;
  }

  const boxes = layers.flat();
  const nearEdge = boxes.reduce((edge, box) => Math.min(edge, box.across - box.breadth / 2), Infinity) - MARGIN;
  for (const box of boxes) box.across -= nearEdge;

  const sizeAlong = along - gap + MARGIN;
  const sizeAcross = largest(boxes.map(box => box.across + box.breadth / 2)) + MARGIN;
  return isDownward ? { width: sizeAcross, height: sizeAlong } : { width: sizeAlong, height: sizeAcross };
}
