// A state as a graph, before layout: elements are nodes, facts about two are edges, and the rest are labels.
import type { Fact, SymbolInfo, Trace } from "../src/protocol";
import { type Change, isReadBy, type MarkedFact, markedFacts, unchanged } from "./changes";

export interface Label {
  node: string;
  text: string;
  change: Change;
  /** Whether the violation rests on it. */
  matters: boolean;
}

export interface Edge {
  id: string;
  from: string;
  to: string;
  text: string;
  change: Change;
  /** Whether the violation rests on it. */
  matters: boolean;
}

export interface Picture {
  labels: Label[];
  edges: Edge[];
}

/** Two sorts may print their elements alike. */
export function nodeId(sort: string, element: string): string {
  return JSON.stringify([sort, element]);
}

/** Of a reflexive partial order, only the pairs with nothing between them. Any other relation as it is. */
export function withoutImplied(trace: Trace, symbol: SymbolInfo, facts: Fact[]): Fact[] {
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

function add(picture: Picture, symbol: SymbolInfo, fact: MarkedFact, matters: boolean): void {
  const { arguments: elements, value, change } = fact;
  const nodes = elements.map((element, at) => nodeId(symbol.arguments[at] ?? "", element));
  const result = value === null ? "" : ` = ${value}`;
  const isElement = value !== null && symbol.result !== "bool" && symbol.result !== "int";
  if (isElement) nodes.push(nodeId(symbol.result, value));
  const text = symbol.name + (isElement ? "" : result);

  const [from, to] = nodes;
  if (from === undefined) return;
  const label = (shown: string): number => picture.labels.push({ node: from, text: shown, change, matters });
  if (nodes.length > 2) label(`${symbol.name}(·, ${elements.slice(1).join(", ")})${result}`);
  else if (to === undefined) label(text);
  else if (to === from) label(`${text} ↺`);
  else picture.edges.push({ id: JSON.stringify([text, from, to]), from, to, text, change, matters });
}

/** One picture for each state. */
export function pictures(trace: Trace): Picture[] {
  const about = <F extends Fact>(symbol: SymbolInfo, facts: F[]): F[] => facts.filter((fact) => fact.symbol === symbol.name);
  const immutable = trace.symbols
    .filter((symbol) => !symbol.mutable)
    .flatMap((symbol) => withoutImplied(trace, symbol, about(symbol, trace.immutable)));
  return trace.states.map((_, index) => {
    const picture: Picture = { labels: [], edges: [] };
    const facts = [...unchanged(immutable), ...markedFacts(trace, index)];
    for (const symbol of trace.symbols) {
      for (const fact of about(symbol, facts)) add(picture, symbol, fact, isReadBy(trace.violation?.facts ?? [], fact));
    }
    return picture;
  });
}
