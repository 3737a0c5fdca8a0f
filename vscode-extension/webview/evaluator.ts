// A field for a formula, whose value the server gives for each state.
import type { Answer, Evaluation } from "../src/protocol";
import { bindingsText } from "./changes";
import { button, html, onEnter, refill, sentence } from "./dom";
import { reasons } from "./header";
import { post, recall, remember } from "./host";

export function truth(value: boolean | null): HTMLElement {
  const text = value === null ? "? unknown" : value ? "✓ true" : "✗ false";
  return html("span", { class: `truth ${String(value)}` }, text);
}

/** For the list of steps. */
export function brief({ value, witness }: Evaluation): HTMLElement {
  return html("span", { class: "value" }, truth(value), witness.length > 0 && html("code", {}, ` ${bindingsText(witness)}`));
}

export class Evaluator {
  private readonly field = html("input", { type: "text", "aria-label": "Formula", placeholder: "A formula to evaluate in each state", spellcheck: "false" });
  private readonly result = html("p", { class: "result", role: "status" });
  private readonly problem = html("p", { class: "problem", role: "alert" });
  readonly element = html(
    "section",
    { class: "evaluator" },
    html("div", { class: "row" }, this.field, button("minor", "Evaluate", this.submit.bind(this))),
    this.problem,
    this.result,
  );

  values: Evaluation[] = [];
  private uri = "";
  /** Numbers the questions, so that the answer to an earlier one is dropped. */
  private ticket = 0;

  constructor(private readonly onValues: () => void) {
    onEnter(this.field, this.submit.bind(this));
  }

  /** Evaluates the formula again, in the trace that is now shown. */
  refresh(uri: string, hasSameStates: boolean): void {
    if (uri !== this.uri) this.field.value = recall().formula.uri === uri ? recall().formula.text : "";
    this.uri = uri;
    if (!hasSameStates) this.values = [];
    this.ask();
  }

  receive(ticket: number, { message, values = [] }: Answer): void {
    if (ticket !== this.ticket) return;
    this.values = values;
    refill(this.problem, ...sentence(message ?? ""));
    this.field.setAttribute("aria-invalid", String(message !== null && values.length === 0));
    this.onValues();
  }

  select(index: number): void {
    const evaluation = this.values[index];
    refill(this.result, ...(evaluation ? [truth(evaluation.value), ` in state ${index}`, ...reasons(evaluation), "."] : []));
  }

  private submit(): void {
    remember({ formula: { uri: this.uri, text: this.field.value.trim() } });
    this.ask();
  }

  private ask(): void {
    const { uri, text } = recall().formula;
    const ticket = ++this.ticket;
    if (uri === this.uri && text !== "") post({ type: "evaluate", ticket, formula: text });
    else this.receive(ticket, { message: null });
  }
}
