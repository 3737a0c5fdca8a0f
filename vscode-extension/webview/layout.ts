// One layout for all states of a trace, so that nothing moves from step to step.
import { type EdgeLabel, Graph, type GraphLabel, layout, type NodeLabel } from "@dagrejs/dagre";
import type { Trace } from "../src/protocol";
import { nodeId, type Picture } from "./picture";

/** The graph is set in a 12-pixel monospaced font. */
const CHARACTER_WIDTH = 7.3;
export const LINE_HEIGHT = 16;
export const PADDING = 6;
/** Beyond this a graph tells nothing, and takes seconds to lay out. */
const MOST_EDGES = 150;

export interface Point {
  x: number;
  y: number;
}

/** `x` and `y` are those of the centre. */
export interface Box extends Point {
  id: string;
  element: string;
  sortIndex: number;
  width: number;
  height: number;
}

export interface Layout {
  width: number;
  height: number;
  boxes: Box[];
  routes: Map<string, { points: Point[]; label: Point }>;
}

/** With room for a sign. */
function textWidth(text: string): number {
  return (text.length + 1) * CHARACTER_WIDTH;
}

function sizeOf(id: string, element: string, pictures: Picture[]): { width: number; height: number } {
  const labels = pictures.map((picture) => picture.labels.filter(({ node }) => node === id).map(({ text }) => text));
  return {
    width: Math.max(...[element, ...labels.flat()].map(textWidth)) + 2 * PADDING,
    height: (1 + Math.max(0, ...labels.map((texts) => texts.length))) * LINE_HEIGHT + 2 * PADDING,
  };
}

function centre({ x = 0, y = 0 }: Partial<Point>): Point {
  return { x, y };
}

/** Undefined if there is nothing, or too much, to draw. */
export function layOut(trace: Trace, pictures: Picture[]): Layout | undefined {
  const edges = [...new Map(pictures.flatMap((picture) => picture.edges).map((edge) => [edge.id, edge])).values()];
  const nodes = trace.sorts.flatMap(({ name, elements }, sortIndex) =>
    elements.map((element) => {
      const id = nodeId(name, element);
      return { id, element, sortIndex, ...sizeOf(id, element, pictures) };
    }),
  );
  if (nodes.length === 0 || edges.length > MOST_EDGES) return undefined;

  const graph = new Graph<GraphLabel, NodeLabel, EdgeLabel>({ multigraph: true });
  // Nodes without edges share one rank, which should then be a column: the panel is narrow.
  const rankdir = edges.length === 0 ? "LR" : "TB";
  graph.setGraph({ rankdir, nodesep: 16, edgesep: 12, ranksep: 36, marginx: 4, marginy: 4 });
  for (const { id, width, height } of nodes) graph.setNode(id, { width, height });
  for (const { id, from, to, text } of edges) {
    graph.setEdge(from, to, { width: textWidth(text), height: LINE_HEIGHT, labelpos: "c" }, id);
  }
  layout(graph);

  const routes = edges.map(({ id, from, to }) => {
    const route = graph.edge(from, to, id);
    return [id, { points: route.points ?? [], label: centre(route) }] as const;
  });
  return {
    width: graph.graph().width ?? 0,
    height: graph.graph().height ?? 0,
    boxes: nodes.map((node) => ({ ...node, ...centre(graph.node(node.id)) })),
    routes: new Map(routes),
  };
}
