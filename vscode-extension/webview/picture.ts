// A state as a graph, before layout: elements are nodes, facts about one are labels, facts about two are edges.
import type { Fact, SymbolInfo, Trace } from "../src/protocol";
import { type Change, type MarkedFact, markedFacts, unchanged } from "./changes";

export interface Label {
  node: string;
  text: string;
  change: Change;
}

export interface Edge {
  id: string;
  from: string;
  to: string;
  text: string;
  change: Change;
}

export interface Picture {
  labels: Label[];
  edges: Edge[];
  /** The symbols that have facts about three elements or more. */
  undrawn: Set<string>;
}

/** Two sorts may print their elements alike. */
export function nodeId(sort: string, element: string): string {
  return JSON.stringify([sort, element]);
}

/** Of a reflexive partial order, only the pairs with nothing between them. Any other relation as it is. */
function withoutImplied(trace: Trace, symbol: SymbolInfo, facts: Fact[]): Fact[] {
  const [sort, other, ...more] = symbol.arguments;
  if (sort !== other || more.length > 0 || symbol.result !== "bool") return facts;
  const elements = trace.sorts.find(({ name }) => name === sort)?.elements ?? [];
  const pairs = new Set(facts.map((fact) => JSON.stringify(fact.arguments)));
  const holds = (a?: string, b?: string): boolean => pairs.has(JSON.stringify([a, b]));
  const isOrder =
    elements.every((a) => holds(a, a)) &&
    facts.every(({ arguments: [a, b] }) => (a === b || !holds(b, a)) && elements.every((c) => !holds(b, c) || holds(a, c)));
  if (!isOrder) return facts;
  return facts.filter(
    ({ arguments: [a, b] }) => a !== b && !elements.some((c) => c !== a && c !== b && holds(a, c) && holds(c, b)),
  );
}

function add(picture: Picture, symbol: SymbolInfo, { arguments: elements, value, change }: MarkedFact): void {
  const nodes = elements.map((element, at) => nodeId(symbol.arguments[at] ?? "", element));
  let text = symbol.name;
  if (value !== null && (symbol.result === "bool" || symbol.result === "int")) text += ` = ${value}`;
  else if (value !== null) nodes.push(nodeId(symbol.result, value));

  const [from, to] = nodes;
  if (from === undefined) return;
  if (nodes.length > 2) picture.undrawn.add(symbol.name);
  else if (to === undefined) picture.labels.push({ node: from, text, change });
  else if (to === from) picture.labels.push({ node: from, text: `${text} ↺`, change });
  else picture.edges.push({ id: JSON.stringify([text, from, to]), from, to, text, change });
}

/** One picture for each state. */
export function pictures(trace: Trace): Picture[] {
  const about = <F extends Fact>(symbol: SymbolInfo, facts: F[]): F[] => facts.filter((fact) => fact.symbol === symbol.name);
  const immutable = trace.symbols
    .filter((symbol) => !symbol.mutable)
    .flatMap((symbol) => withoutImplied(trace, symbol, about(symbol, trace.immutable)));
  return trace.states.map((_, index) => {
    const picture: Picture = { labels: [], edges: [], undrawn: new Set() };
    const facts = [...unchanged(immutable), ...markedFacts(trace, index)];
    for (const symbol of trace.symbols) {
      for (const fact of about(symbol, facts)) add(picture, symbol, fact);
    }
    return picture;
  });
}
