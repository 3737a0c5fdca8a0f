// What each step changed, and how facts are written.
import type { Binding, Fact, Trace } from "../src/protocol";

export type Change = "same" | "added" | "removed";

export interface MarkedFact extends Fact {
  change: Change;
}

/** Signs as well as colours, for high-contrast themes and colour-blind readers. */
export const SIGNS: Record<Change, string> = { same: "", added: "+", removed: "−" };

function keyOf(fact: Fact): string {
  return JSON.stringify([fact.symbol, fact.arguments, fact.value]);
}

export function unchanged(facts: Fact[]): MarkedFact[] {
  return facts.map((fact) => ({ ...fact, change: "same" }));
}

/** The facts of a state, after those that the step into it removed. A new value removes the old one. */
export function markedFacts(trace: Trace, index: number): MarkedFact[] {
  const after = trace.states[index]?.facts ?? [];
  const before = trace.states[index - 1]?.facts ?? after;
  const [wasTrue, isTrue] = [new Set(before.map(keyOf)), new Set(after.map(keyOf))];
  return [
    ...before.filter((fact) => !isTrue.has(keyOf(fact))).map((fact): MarkedFact => ({ ...fact, change: "removed" })),
    ...after.map((fact): MarkedFact => ({ ...fact, change: wasTrue.has(keyOf(fact)) ? "same" : "added" })),
  ];
}

/** `vote(node0, value1)`, `leader` */
function applicationText({ symbol, arguments: elements }: Fact): string {
  return elements.length > 0 ? `${symbol}(${elements.join(", ")})` : symbol;
}

/** `vote(node0, value1)`, `leader = node0` */
export function factText(fact: Fact): string {
  return fact.value === null ? applicationText(fact) : `${applicationText(fact)} = ${fact.value}`;
}

/** Whether one of the formulas reads the fact's symbol at the fact's arguments. */
export function isReadBy(formulas: string[], fact: Fact): boolean {
  const application = applicationText(fact).replaceAll(/[^\w ]/g, "\\$&").replaceAll(" ", " ?");
  const pattern = new RegExp(`(?<![\\w.])${application}(?![\\w.(])`);
  return formulas.some((formula) => pattern.test(formula));
}

/** `N1 = node0, N2 = node1` */
export function bindingsText(bindings: Binding[]): string {
  return bindings.map(({ name, value }) => `${name} = ${value}`).join(", ");
}
