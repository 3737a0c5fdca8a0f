// Draws one state in the trace's layout.
import { type Change, SIGNS } from "./changes";
import { svg } from "./dom";
import { type Box, type Layout, LINE_HEIGHT, PADDING, type Point } from "./layout";
import type { Edge, Label, Picture } from "./picture";

/** As many as panel.css has. */
const SORT_COLOURS = 4;

function arrowhead(change: Change): SVGElement {
  const size = { viewBox: "0 0 8 8", markerWidth: 8, markerHeight: 8, markerUnits: "userSpaceOnUse" };
  const marker = { id: `arrow-${change}`, class: change, refX: 8, refY: 4, orient: "auto", ...size };
  return svg("marker", marker, svg("path", { d: "M0 0L8 4L0 8z" }));
}

/** A line through the first and the last point, rounded at those between. */
function curve(points: Point[]): string {
  const parts = points.map(({ x, y }, at) => {
    const next = points[at + 1];
    if (at === 0) return `M${x} ${y}`;
    if (!next) return `L${x} ${y}`;
    const previous = points[at - 1] ?? next;
    return `L${(previous.x + 2 * x) / 3} ${(previous.y + 2 * y) / 3}Q${x} ${y} ${(next.x + 2 * x) / 3} ${(next.y + 2 * y) / 3}`;
  });
  return parts.join("");
}

function classOf({ change, matters }: Label | Edge): string {
  return matters ? `${change} matters` : change;
}

function edge(shown: Edge, layout: Layout): SVGElement | undefined {
  const { id, text, change } = shown;
  const route = layout.routes.get(id);
  return (
    route &&
    svg(
      "g",
      { class: `edge ${classOf(shown)}` },
      svg("path", { d: curve(route.points), "marker-end": `url(#arrow-${change})` }),
      svg("text", { ...route.label }, SIGNS[change] + text),
    )
  );
}

function node({ id, element, sortIndex, x, y, width, height }: Box, picture: Picture): SVGElement {
  const top = y - height / 2;
  const line = (at: number): Point => ({ x, y: top + PADDING + (at + 0.5) * LINE_HEIGHT });
  return svg(
    "g",
    { class: `node sort-${sortIndex % SORT_COLOURS}` },
    svg("rect", { x: x - width / 2, y: top, width, height, rx: 5 }),
    svg("text", { class: "element", ...line(0) }, element),
    ...picture.labels
      .filter((label) => label.node === id)
      .map((label, at) => svg("text", { class: classOf(label), ...line(at + 1) }, SIGNS[label.change] + label.text)),
  );
}

export function graph(picture: Picture, layout: Layout): SVGElement {
  const { width, height } = layout;
  return svg(
    "svg",
    { width, height, viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": "The same state as a graph" },
    svg("defs", {}, arrowhead("same"), arrowhead("added"), arrowhead("removed")),
    ...picture.edges.map((shown) => edge(shown, layout)),
    ...layout.boxes.map((box) => node(box, picture)),
  );
}
