// The list of steps. Entry i stands for state i and the step that leads into it.
import type { Trace } from "../src/protocol";
import { bindingsText, factText, markedFacts, SIGNS } from "./changes";
import { html } from "./dom";

const FIRST_STATE = { violation: "Initial state", induction: "Before the step", example: "First state" };

function entry(trace: Trace, index: number): HTMLElement {
  const step = trace.steps[index - 1];
  const changes = markedFacts(trace, index)
    .filter((fact) => fact.change !== "same")
    .map((fact) => html("span", { class: fact.change }, SIGNS[fact.change] + factText(fact), " "));
  return html(
    "li",
    { role: "option", id: `state-${index}` },
    html("span", { class: "number" }, String(index)),
    step
      ? html("code", {}, html("b", {}, step.transition), `(${bindingsText(step.arguments)})`)
      : html("span", {}, index === 0 ? FIRST_STATE[trace.kind] : "Next state"),
    changes.length > 0 && html("code", { class: "changes" }, ...changes),
  );
}

export interface StepActions {
  select(index: number): void;
  reveal(index: number): void;
}

export class StepList {
  readonly element: HTMLElement;
  private readonly entries: HTMLElement[];
  private selected = 0;

  constructor(
    trace: Trace,
    private readonly actions: StepActions,
  ) {
    this.entries = trace.states.map((_, index) => entry(trace, index));
    this.element = html("ol", { class: "steps", role: "listbox", tabindex: 0, "aria-label": "Steps" }, ...this.entries);
    this.entries.forEach((element, index) => {
      element.addEventListener("click", () => {
        this.select(index);
        actions.reveal(index);
      });
    });
    this.element.addEventListener("keydown", (event) => {
      if (!event.ctrlKey && !event.metaKey && !event.altKey && this.press(event.key)) event.preventDefault();
    });
  }

  select(index: number): void {
    this.selected = Math.max(0, Math.min(index, this.entries.length - 1));
    this.entries.forEach((element, at) => {
      element.setAttribute("aria-selected", String(at === this.selected));
    });
    this.element.setAttribute("aria-activedescendant", `state-${this.selected}`);
    this.actions.select(this.selected);
    this.entries[this.selected]?.scrollIntoView({ block: "nearest" });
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
