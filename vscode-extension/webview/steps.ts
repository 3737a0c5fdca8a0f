// The list of steps. Entry i stands for state i and the step that leads into it.
import type { Binding, Fact, Step, Trace } from "../src/protocol";
import { bindingsText, factText, isReadBy, markedFacts, SIGNS } from "./changes";
import { type Child, html, refill } from "./dom";

const FIRST_STATE = { violation: "Initial state", induction: "Before the step", example: "First state", run: "First state" };

/** `maxr = round3 (none)`: an element that a constant names means something else than the others. */
function argumentsText(trace: Trace, step: Step): string {
  const isElement = (value: string): boolean => trace.sorts.some(({ elements }) => elements.includes(value));
  const withConstants = ({ name, value }: Binding): Binding => {
    const naming = trace.immutable.filter((fact) => fact.arguments.length === 0 && fact.value === value && fact.symbol !== value);
    return { name, value: naming.length > 0 && isElement(value) ? `${value} (${naming.map(({ symbol }) => symbol).join(", ")})` : value };
  };
  return bindingsText(step.arguments.map(withConstants));
}

function entry(trace: Trace, index: number, remarks: HTMLElement): HTMLElement {
  const step = trace.steps[index - 1];
  const matters = (fact: Fact): boolean => isReadBy(trace.violation?.facts ?? [], fact);
  const isDerived = (fact: Fact): boolean => trace.symbols.some(({ name, derived }) => derived && name === fact.symbol);
  const changes = markedFacts(trace, index)
    // A function's new value says that the old one is gone.
    .filter(({ change, value }) => change === "added" || (change === "removed" && value === null))
    // A derived relation only follows from what the step did, and may change at many tuples.
    .filter((fact) => !isDerived(fact) || matters(fact))
    .flatMap((fact) => [html("span", { class: matters(fact) ? `${fact.change} matters` : fact.change }, SIGNS[fact.change] + factText(fact)), " "]);
  const call = step
    ? html("code", { class: "call" }, html("b", {}, step.transition), `(${argumentsText(trace, step)})`)
    : html("span", { class: "call" }, index === 0 ? FIRST_STATE[trace.kind] : "Next state");
  return html(
    "li",
    { role: "option", id: `state-${index}` },
    html("span", { class: "number" }, String(index)),
    html("div", {}, call, " ", changes.length > 0 && html("code", { class: "changes" }, ...changes), remarks),
  );
}

export interface StepActions {
  select(index: number): void;
  reveal(index: number): void;
}

export class StepList {
  readonly element = html("ol", { class: "steps", role: "listbox", tabindex: 0, "aria-label": "Steps" });
  private entries: HTMLElement[] = [];
  private remarks: HTMLElement[] = [];
  private selected = 0;

  constructor(private readonly actions: StepActions) {
    this.element.addEventListener("keydown", (event) => {
      if (!event.ctrlKey && !event.metaKey && !event.altKey && this.press(event.key)) event.preventDefault();
    });
  }

  show(trace: Trace): void {
    this.remarks = trace.states.map(() => html("div", { class: "remarks" }));
    this.entries = this.remarks.map((remarks, index) => entry(trace, index, remarks));
    this.entries.forEach((element, index) => {
      element.addEventListener("click", () => {
        this.select(index);
        this.actions.reveal(index);
      });
    });
    this.element.replaceChildren(...this.entries);
  }

  /** Sets the last line of each entry. */
  remark(of: (index: number) => Child[]): void {
    this.remarks.forEach((slot, index) => {
      refill(slot, ...of(index));
    });
    this.scrollToSelected();
  }

  select(index: number): void {
    this.selected = Math.max(0, Math.min(index, this.entries.length - 1));
    this.entries.forEach((element, at) => {
      element.setAttribute("aria-selected", String(at === this.selected));
    });
    this.element.setAttribute("aria-activedescendant", `state-${this.selected}`);
    this.actions.select(this.selected);
    this.scrollToSelected();
  }

  /** Only the list moves, and never the page under the pointer. */
  private scrollToSelected(): void {
    const { offsetTop = 0, offsetHeight = 0 } = this.entries[this.selected] ?? {};
    const lowest = Math.max(this.element.scrollTop, offsetTop + offsetHeight - this.element.clientHeight);
    this.element.scrollTop = Math.min(lowest, offsetTop);
  }

  /** Returns whether the key has a meaning here. */
  private press(key: string): boolean {
    if (key === "ArrowUp" || key === "ArrowLeft") this.select(this.selected - 1);
    else if (key === "ArrowDown" || key === "ArrowRight") this.select(this.selected + 1);
    else if (key === "Home") this.select(0);
    else if (key === "End") this.select(this.entries.length - 1);
    else if (key === "Enter" || key === " ") this.actions.reveal(this.selected);
    else return false;
    return true;
  }
}
