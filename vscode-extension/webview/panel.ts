// The trace panel's page: a header, the steps, and the selected state. For a run it has the simulator's controls too.
import type { Shown, ToPanel, Trace } from "../src/protocol";
import { blockedBy } from "./blockedBy";
import { html, refill, sentence } from "./dom";
import { brief, Evaluator } from "./evaluator";
import { GraphView } from "./graphView";
import { header, violationBox } from "./header";
import { move, post, recall, remember, reveal } from "./host";
import { withoutSymbols } from "./narrow";
import { openState } from "./openState";
import { claimsIn, controls, falseClaims, nextSteps } from "./simulator";
import { StepList } from "./steps";
import { stateTables, symbolChooser } from "./tables";

/** The parts stay in the page and are filled again, so that typing, scrolling and zooming outlast each answer. */
class Page {
  readonly outdated = html("p", { class: "outdated", role: "status", hidden: "" }, "The model has been edited since this trace was found.");
  readonly message = html("p", { class: "message", role: "alert" });
  readonly evaluator = new Evaluator(this.showValues.bind(this));
  private readonly top = html("div", { class: "top" });
  private readonly next = html("div");
  private readonly symbols = html("div", { class: "symbols" });
  private readonly notes = html("div");
  private readonly tables = html("div", { class: "tables" });
  private readonly graph = new GraphView();
  private readonly steps = new StepList({
    select: this.showState.bind(this),
    reveal: (index) => {
      reveal(this.shown?.trace.steps[index - 1]?.range);
    },
  });

  private shown: Shown | undefined;
  private hidden = new Set<string>();
  /** The trace without its hidden symbols. */
  private visible: Trace | undefined;

  constructor() {
    const course = html("div", { class: "course" }, this.steps.element, this.message, this.next, this.evaluator.element, this.symbols);
    const state = html("main", { "aria-label": "State" }, this.notes, html("div", { class: "state" }, this.graph.element, this.tables));
    document.body.append(this.top, this.outdated, html("div", { class: "trace" }, course, state));
    this.graph.start();
  }

  show(shown: Shown, hidden: string[], hasMoved: boolean): void {
    const { trace, run } = shown;
    const name = `${trace.uri} ${trace.id}`;
    const [last, isNew] = [this.shown?.trace, recall().trace !== name];
    // What matters most is the state that a lemma blocks, or else the one where the claim breaks.
    const first = trace.kind === "violation" ? trace.states.length - 1 : 0;
    remember({ trace: name, index: run && (hasMoved || isNew) ? run.state : isNew ? first : recall().index });
    [this.shown, this.hidden] = [shown, new Set(hidden)];

    this.outdated.hidden = true;
    document.body.classList.toggle("simulating", run !== undefined);
    if (isNew) this.answer(null);
    refill(this.top, header(shown), openState(trace), run && controls(run));
    refill(this.next, run && nextSteps(run));
    this.showTrace(isNew || last === undefined);
    const factsOf = (it: Trace | undefined): string => JSON.stringify(it?.states.map(({ facts }) => facts));
    this.evaluator.refresh(trace.uri, !isNew && factsOf(last) === factsOf(trace));
    this.showValues();
    this.focusSteps();
  }

  answer(message: string | null): void {
    document.body.removeAttribute("aria-busy");
    refill(this.message, ...sentence(message ?? ""));
    if (message !== null && document.hasFocus()) this.message.scrollIntoView({ block: "nearest" });
  }

  /** Never takes the keyboard from the editor. */
  focusSteps(): void {
    if (document.hasFocus() && document.activeElement === document.body) this.steps.element.focus({ preventScroll: true });
  }

  private showTrace(isNew: boolean): void {
    if (!this.shown) return;
    this.visible = withoutSymbols(this.shown.trace, this.hidden);
    refill(this.symbols, symbolChooser(this.shown.trace.symbols, this.hidden, this.setHidden.bind(this)));
    this.graph.show(this.visible, isNew);
    this.steps.show(this.visible);
    this.steps.select(recall().index);
  }

  private setHidden(symbol: string, isHidden: boolean): void {
    if (isHidden) this.hidden.add(symbol);
    else this.hidden.delete(symbol);
    post({ type: "hide", symbols: [...this.hidden] });
    this.showTrace(false);
    this.showValues();
  }

  private showValues(): void {
    const run = this.shown?.run;
    this.steps.remark((index) => {
      const evaluation = this.evaluator.values[index];
      return [evaluation && brief(evaluation), run && falseClaims(run, index)];
    });
    this.evaluator.select(recall().index);
  }

  private showState(index: number): void {
    if (!this.shown || !this.visible) return;
    const { trace, run } = this.shown;
    const hasMoved = index !== recall().index;
    remember({ index });
    if (run && hasMoved) move({ action: "look", state: index });
    const state = trace.states[index];
    const violation = trace.violation?.state === index ? trace.violation : undefined;
    refill(
      this.notes,
      // The header says the same of a violation, and more.
      !violation && state?.note && html("p", { class: "note" }, state.note),
      run && violation && violationBox(violation),
      run && claimsIn(run, index),
      blockedBy(state?.blockedBy ?? []),
    );
    refill(this.tables, ...stateTables(this.visible, index, this.setHidden.bind(this)));
    this.graph.select(index);
    this.evaluator.select(index);
  }
}

const page = new Page();
window.addEventListener("focus", page.focusSteps.bind(page));
window.addEventListener("message", ({ data }: MessageEvent<ToPanel>) => {
  if (data.type === "trace") page.show({ trace: data.trace, run: data.run }, data.hidden, data.hasMoved);
  else if (data.type === "answered") page.answer(data.message);
  else if (data.type === "evaluated") page.evaluator.receive(data.ticket, data.answer);
  else page.outdated.hidden = false;
});
post({ type: "ready" });
