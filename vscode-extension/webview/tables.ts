// A state as tables: what changed, and foldable ones for the rest.
import type { Fact, SymbolInfo, Trace } from "../src/protocol";
import { factText, isReadBy, type MarkedFact, markedFacts, SIGNS, unchanged } from "./changes";
import { button, checkbox, type Child, html } from "./dom";
import { foldable } from "./foldable";
import { withoutImplied } from "./picture";

/** Hides a symbol, or shows it again. */
export type SetHidden = (symbol: string, isHidden: boolean) => void;

/** What the rows of one state need besides their facts. */
interface Context {
  trace: Trace;
  matters(fact: Fact): boolean;
  setHidden: SetHidden;
}

/** A fact without its symbol: `(node0, value1)`, `node0 ↦ value1`, `true`. */
function tupleText({ arguments: elements, value }: Fact): string {
  if (elements.length === 0) return value ?? "true";
  const tuple = elements.length === 1 ? elements.join("") : `(${elements.join(", ")})`;
  return value === null ? tuple : `${tuple} ↦ ${value}`;
}

function tuple(fact: MarkedFact, context: Context): HTMLElement {
  const tag = ({ same: "span", added: "ins", removed: "del" } as const)[fact.change];
  return html(tag, { class: `tuple ${fact.change}${context.matters(fact) ? " matters" : ""}` }, SIGNS[fact.change] + tupleText(fact));
}

function row(name: string, cells: HTMLElement[], control?: Child): HTMLElement {
  const values = html("td", {}, ...cells.flatMap((cell) => [cell, " "]));
  return html("tr", {}, html("th", { scope: "row" }, name), values, html("td", { class: "control" }, control));
}

/** An immutable total order as `round0 ≤ round1 ≤ round2`, in place of all its pairs. */
function chain(trace: Trace, symbol: SymbolInfo, facts: Fact[]): HTMLElement[] | undefined {
  const elements = trace.sorts.find(({ name }) => name === symbol.arguments[0])?.elements ?? [];
  const hasAllPairs = elements.length > 1 && 2 * facts.length === elements.length * (elements.length + 1);
  if (symbol.mutable || !hasAllPairs || withoutImplied(trace, symbol, facts) === facts) return undefined;
  const rank = (element: string): number => facts.filter((fact) => fact.arguments[1] === element).length;
  return [html("span", { class: "tuple" }, [...elements].sort((a, b) => rank(a) - rank(b)).join(" ≤ "))];
}

function table(symbols: SymbolInfo[], facts: MarkedFact[], context: Context): HTMLElement {
  const rows = symbols.map((symbol) => {
    const { name, arguments: sorts } = symbol;
    const own = facts.filter((fact) => fact.symbol === name);
    const tuples = chain(context.trace, symbol, own) ?? own.map((fact) => tuple(fact, context));
    const matters = sorts.length === 0 && context.matters({ symbol: name, arguments: [], value: null });
    const nothing = html("span", { class: matters ? "quiet matters" : "quiet" }, sorts.length === 0 ? "false" : "empty");
    const hide = button("hide", "×", context.setHidden.bind(undefined, name, true), { "aria-label": `Hide ${name}`, title: `Hide ${name}`, tabindex: -1 });
    return row(name, tuples.length > 0 ? tuples : [nothing], hide);
  });
  return html("table", {}, ...rows);
}

/** A fact matters in the state whose violation rests on it, and in the first state of an open step if it is marked. */
function mattersIn({ violation, literals = [] }: Trace, index: number): (fact: Fact) => boolean {
  const read = violation?.state === index ? violation.facts : [];
  const plain = (text: string): string => text.replace(/^[!~]/, "").replaceAll(" ", "");
  const marked = new Set(literals.filter((it) => it.marked && index === 0).map(({ text }) => plain(text)));
  return (fact) => isReadBy(read, fact) || marked.has(plain(factText(fact)));
}

export function stateTables(trace: Trace, index: number, setHidden: SetHidden): Child[] {
  const context = { trace, matters: mattersIn(trace, index), setHidden };
  const facts = markedFacts(trace, index);
  const changed = facts.filter((fact) => fact.change !== "same");
  const kept = facts.filter((fact) => fact.change === "same");
  const occursIn = (some: Fact[], symbol: SymbolInfo): boolean => some.some((fact) => fact.symbol === symbol.name);
  const part = (title: string, startsOpen: boolean, content: HTMLElement): Child => content.childElementCount > 0 && foldable({ title, startsOpen }, content);

  const mutable = trace.symbols.filter((symbol) => symbol.mutable);
  const immutable = trace.symbols.filter((symbol) => !symbol.mutable);
  const changedSymbols = mutable.filter((symbol) => occursIn(changed, symbol));
  const keptSymbols = mutable.filter((symbol) => occursIn(kept, symbol) || !occursIn(changed, symbol));
  const sorts = trace.sorts.map(({ name, elements }) =>
    row(name, elements.map((element) => html("span", { class: "tuple" }, element))),
  );
  const changes = changed.length > 0 ? table(changedSymbols, changed, context) : html("p", { class: "quiet" }, "Nothing");
  return [
    index > 0 && html("section", { class: "changed" }, html("h2", {}, "Changed"), changes),
    part("Immutable", true, table(immutable, unchanged(trace.immutable), context)),
    part(index > 0 ? "Unchanged" : "State", true, table(keptSymbols, kept, context)),
    part("Sorts", false, html("table", {}, ...sorts)),
  ];
}

/** A checkbox for each symbol, ticked if it is shown. */
export function symbolChooser(symbols: SymbolInfo[], hidden: ReadonlySet<string>, setHidden: SetHidden): HTMLElement {
  const names = symbols.map(({ name }) => name);
  const boxes = names.map((name) =>
    checkbox(name, !hidden.has(name), (isShown) => {
      setHidden(name, !isShown);
    }),
  );
  const absent = names.filter((name) => hidden.has(name));
  const remark = absent.length > 0 ? `(hidden: ${absent.join(", ")})` : "";
  return foldable({ title: "Symbols", remark, startsOpen: false }, html("div", { class: "ticks" }, ...boxes));
}
