// A state as tables: what changed, and foldable ones for the rest.
import type { Fact, SymbolInfo, Trace } from "../src/protocol";
import { type MarkedFact, markedFacts, SIGNS, unchanged } from "./changes";
import { html } from "./dom";

/** A fact without its symbol: `(node0, value1)`, `node0 ↦ value1`, `true`. */
function tupleText({ arguments: elements, value }: Fact): string {
  if (elements.length === 0) return value ?? "true";
  const tuple = elements.length === 1 ? elements.join("") : `(${elements.join(", ")})`;
  return value === null ? tuple : `${tuple} ↦ ${value}`;
}

function tuple(fact: MarkedFact): HTMLElement {
  const tag = ({ same: "span", added: "ins", removed: "del" } as const)[fact.change];
  return html(tag, { class: `tuple ${fact.change}` }, SIGNS[fact.change] + tupleText(fact));
}

function row(name: string, cells: HTMLElement[]): HTMLElement {
  return html("tr", {}, html("th", { scope: "row" }, name), html("td", {}, ...cells.flatMap((cell) => [cell, " "])));
}

function table(symbols: SymbolInfo[], facts: MarkedFact[]): HTMLElement {
  const rows = symbols.map((symbol) => {
    const tuples = facts.filter((fact) => fact.symbol === symbol.name).map(tuple);
    const nothing = html("span", { class: "quiet" }, symbol.arguments.length === 0 ? "false" : "empty");
    return row(symbol.name, tuples.length > 0 ? tuples : [nothing]);
  });
  return html("table", {}, ...rows);
}

/** `folded` holds the titles that the user has folded, so that they stay so from state to state. */
function foldable(title: string, content: HTMLElement, folded: Set<string>): HTMLElement | false {
  const details = html("details", {}, html("summary", {}, title), content);
  details.open = !folded.has(title);
  details.addEventListener("toggle", () => {
    if (details.open) folded.delete(title);
    else folded.add(title);
  });
  return content.childElementCount > 0 && details;
}

export function stateTables(trace: Trace, index: number, folded: Set<string>): HTMLElement {
  const facts = markedFacts(trace, index);
  const changed = facts.filter((fact) => fact.change !== "same");
  const kept = facts.filter((fact) => fact.change === "same");
  const occursIn = (some: Fact[], symbol: SymbolInfo): boolean => some.some((fact) => fact.symbol === symbol.name);

  const mutable = trace.symbols.filter((symbol) => symbol.mutable);
  const immutable = trace.symbols.filter((symbol) => !symbol.mutable);
  const changedSymbols = mutable.filter((symbol) => occursIn(changed, symbol));
  const keptSymbols = mutable.filter((symbol) => occursIn(kept, symbol) || !occursIn(changed, symbol));
  const sorts = trace.sorts.map(({ name, elements }) =>
    row(name, elements.map((element) => html("span", { class: "tuple" }, element))),
  );
  const changes = changed.length > 0 ? table(changedSymbols, changed) : html("p", { class: "quiet" }, "Nothing");
  return html(
    "div",
    { class: "tables" },
    index > 0 && html("section", { class: "changed" }, html("h2", {}, "Changed"), changes),
    foldable(index > 0 ? "Unchanged" : "State", table(keptSymbols, kept), folded),
    foldable("Immutable", table(immutable, unchanged(trace.immutable)), folded),
    foldable("Sorts", html("table", {}, ...sorts), folded),
  );
}
