// The trace panel's page: a header, the steps, and the selected state.
import type { FromPanel, Range, ToPanel, Trace } from "../src/protocol";
import { blockedBy } from "./blockedBy";
import { button, html } from "./dom";
import { graph } from "./graph";
import { layOut } from "./layout";
import { pictures } from "./picture";
import { StepList } from "./steps";
import { stateTables } from "./tables";

const MEANINGS = {
  violation: "This trace starts in an initial state, so the claim is false.",
  induction: "The first state may be unreachable, so the claim may still be true.",
  example: undefined,
};

/** What VS Code keeps for the page while its tab is hidden. */
interface Selection {
  trace: string;
  index: number;
}

const host = acquireVsCodeApi<Selection>();
const folded = new Set(["Immutable", "Sorts"]);
const outdated = html("p", { class: "outdated", role: "status" }, "The model has been edited since this trace was found.");

function post(message: FromPanel): void {
  host.postMessage(message);
}

function reveal(range: Range | null | undefined): void {
  if (range) post({ type: "reveal", range });
}

function header(trace: Trace): HTMLElement {
  const insert = button("action", "Insert as a trace", () => {
    post({ type: "insert" });
  });
  const heading = html("div", {}, html("h1", {}, trace.title), html("p", { class: "quiet" }, MEANINGS[trace.kind]));
  return html("header", { class: trace.kind }, heading, trace.canInsert && insert);
}

/** Returns what draws a state. The graph is laid out here, once. */
function stateView(trace: Trace): (index: number) => HTMLElement {
  const drawn = pictures(trace);
  const layout = layOut(trace, drawn);
  return (index) => {
    const [state, picture] = [trace.states[index], drawn[index]];
    return html(
      "div",
      {},
      state?.note && html("p", { class: "note" }, state.note),
      blockedBy(state?.blockedBy ?? [], reveal),
      html("div", { class: "state" }, stateTables(trace, index, folded), picture && layout && graph(picture, layout)),
    );
  };
}

function show(trace: Trace): void {
  const name = `${trace.uri} ${trace.id}`;
  const main = html("main", { "aria-label": "State" });
  const view = stateView(trace);
  const steps = new StepList(trace, {
    select(index) {
      host.setState({ trace: name, index });
      main.replaceChildren(view(index));
    },
    reveal(index) {
      reveal(trace.steps[index - 1]?.range);
    },
  });
  outdated.hidden = true;
  document.body.replaceChildren(header(trace), outdated, html("div", { class: "trace" }, steps.element, main));

  // What matters most is the state that a lemma blocks, or else the one where the claim breaks.
  const remembered = host.getState();
  const first = trace.kind === "violation" ? trace.states.length - 1 : 0;
  steps.select(remembered?.trace === name ? remembered.index : first);
  focusSteps();
}

/** Never takes the keyboard from the editor. */
function focusSteps(): void {
  if (document.hasFocus() && document.activeElement === document.body) {
    document.querySelector<HTMLElement>(".steps")?.focus({ preventScroll: true });
  }
}

window.addEventListener("focus", focusSteps);
window.addEventListener("message", ({ data }: MessageEvent<ToPanel>) => {
  if (data.type === "trace") show(data.trace);
  else outdated.hidden = false;
});
post({ type: "ready" });
