// Draws a diagram that layers.js has laid out, from left to right or, where that is too wide, downward.

// A diagram shrinks to fit the page down to this scale, and scrolls beyond it.
const SMALLEST_SCALE = 0.75;

// An arrow runs straight for so many pixels under its head.
const HEAD_LENGTH = 6;

// Where across the flow an arrow meets a box. Arrows meet a rectangle side by side, and any other shape at its tip.
function meetingPoint(box, other, side) {
  if (!["box", "rounded"].includes(box.node?.shape)) return box.across;

  const others = box[side].toSorted((a, b) => a.across - b.across);
  const share = (others.indexOf(other) + 0.5) / others.length;
  return box.across + 0.8 * box.breadth * (share - 0.5);
}

// `point` turns a position along and across the flow into one on the page.
function arrowOf({ arrow, way, isBackward }, point) {
  function curveTo(box, step) {
    const previous = way[step];
    const start = previous.along + previous.halfLength;
    const end = box.along - box.halfLength;
    const middle = (start + end) / 2;
    const from = meetingPoint(previous, box, "after");
    const to = meetingPoint(box, previous, "before");
    const straightAtStart = isBackward && step === 0 ? HEAD_LENGTH : 0;
    const straightAtEnd = !isBackward && box.node ? HEAD_LENGTH : 0;

    const opening = `${step === 0 ? "M" : "L"}${point(start, from)} L${point(start + straightAtStart, from)}`;
    const curve = `C${point(middle, from)} ${point(middle, to)} ${point(end - straightAtEnd, to)}`;
    return `${opening} ${curve} L${point(end, to)}`;
  }

  return svg("path", {
    class: "arrow",
    d: way.slice(1).map(curveTo).join(" "),
    [isBackward ? "marker-start" : "marker-end"]: "url(#arrowhead)",
    "stroke-dasharray": arrow.dashed ? "5 4" : "none",
  });
}

// A box without a node is an arrow's label, which only has to hide the line.
function outlineOf({ node, width, height }) {
  const style = node ? { class: `node ${node.shape}` } : { fill: "white" };
  const rx = width / 2;
  const ry = height / 2;
  switch (node?.shape) {
    case "ellipse":
      return svg("ellipse", { ...style, rx, ry });
    case "diamond":
      return svg("polygon", { ...style, points: `${-rx},0 0,${-ry} ${rx},0 0,${ry}` });
    default:
      return svg("rect", { ...style, x: -rx, y: -ry, width, height, rx: node?.shape === "rounded" ? 9 : 0 });
  }
}

function shapeOf(box, [x, y]) {
  const middleLine = (box.lines.length - 1) / 2;
  const texts = box.lines.map(({ text, font, kind }, line) =>
    svg("text", { class: kind, style: `font: ${font}`, y: LINE_HEIGHT * (line - middleLine) }, text),
  );
  return svg("g", { transform: `translate(${x} ${y})` }, outlineOf(box), texts);
}

function arrowhead() {
  const attributes = {
    id: "arrowhead",
    viewBox: "0 0 10 10",
    refX: 9,
    refY: 5,
    markerWidth: 6.5,
    markerHeight: 6.5,
    orient: "auto-start-reverse",
  };
  return svg("marker", attributes, svg("path", { d: "M0 0L10 5L0 10z", fill: "#8793a1" }));
}

function drawDiagram(target, diagram) {
  if (diagram.nodes.length === 0) return;

  const { layers, routes } = layersOf(diagram);
  const pageWidth = target.clientWidth;
  const sideways = placeBoxes(layers, false);
  const isTooWide = sideways.width * SMALLEST_SCALE > pageWidth;
  const isDownward = isTooWide && placeBoxes(layers, true).width < sideways.width;

  // The arrows of a tall diagram are steep, so its layers take what room the page has to spare.
  const roomPerLayer = (pageWidth - sideways.width) / layers.length;
  const extraGap = isDownward ? 0 : Math.max(0, Math.min(sideways.height / 6 - LAYER_GAP, roomPerLayer));
  const { width, height } = placeBoxes(layers, isDownward, LAYER_GAP + extraGap);

  const point = (along, across) => (isDownward ? [across, along] : [along, across]);
  const arrows = routes.map(route => arrowOf(route, point));
  const boxesWithText = layers.flat().filter(box => box.lines);
  const shapes = boxesWithText.map(box => shapeOf(box, point(box.along, box.across)));

  const shownWidth = Math.min(width, Math.max(pageWidth, width * SMALLEST_SCALE));
  const frame = { viewBox: `0 0 ${width} ${height}`, width: shownWidth };
  const picture = svg("svg", frame, svg("defs", {}, arrowhead()), arrows, shapes);
  target.append(html("div", { class: "diagram" }, picture));
}
