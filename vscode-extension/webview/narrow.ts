// Parts of a trace: without some symbols, or with only what bears on its violation.
import type { Fact, Trace } from "../src/protocol";

function withFacts(trace: Trace, isKept: (fact: Fact) => boolean): Trace {
  const states = trace.states.map((state) => ({ ...state, facts: state.facts.filter(isKept) }));
  return { ...trace, immutable: trace.immutable.filter(isKept), states };
}

export function withoutSymbols(trace: Trace, hidden: ReadonlySet<string>): Trace {
  const symbols = trace.symbols.filter(({ name }) => !hidden.has(name));
  return { ...withFacts(trace, ({ symbol }) => !hidden.has(symbol)), symbols };
}

/**
 * The symbols that the false conjunct reads, at the elements that make it false, and the immutable facts among those
 * elements. Undefined if the trace has no violation, or nothing would be left.
 */
export function aboutViolation(trace: Trace): Trace | undefined {
  if (!trace.violation) return undefined;
  const { state, symbols, witness } = trace.violation;
  const factsOf = (all: Fact[]): Fact[] => all.filter(({ symbol }) => symbols.includes(symbol));
  const named = new Set(witness.map(({ value }) => value));
  // A constant of the conjunct names an element just as a variable does.
  for (const fact of factsOf([...trace.immutable, ...(trace.states[state]?.facts ?? [])])) {
    if (fact.arguments.length === 0 && fact.value !== null) named.add(fact.value);
  }
  // Where no element of a sort is named, as under an `exists`, the conjunct is about all of them.
  const unnamed = trace.sorts.filter(({ elements }) => !elements.some((it) => named.has(it))).flatMap(({ elements }) => elements);
  const bears = (fact: Fact): boolean => symbols.includes(fact.symbol) && fact.arguments.every((it) => named.has(it) || unnamed.includes(it));

  const bearing = [trace.immutable, ...trace.states.map(({ facts }) => facts)].flat().filter(bears);
  const elementsOf = (fact: Fact): string[] => (fact.value === null ? fact.arguments : [...fact.arguments, fact.value]);
  const shown = new Set([...named, ...bearing.flatMap(elementsOf)]);
  const sorts = trace.sorts.map(({ name, elements }) => ({ name, elements: elements.filter((it) => shown.has(it)) }));
  const leftOut = new Set(trace.sorts.flatMap(({ elements }) => elements).filter((it) => !shown.has(it)));
  const immutable = trace.immutable.filter((fact) => !elementsOf(fact).some((it) => leftOut.has(it)));
  return sorts.some(({ elements }) => elements.length > 0) ? { ...withFacts(trace, bears), sorts, immutable } : undefined;
}
