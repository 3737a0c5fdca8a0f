// What a trace is, which conjunct it breaks, and what can be done with it.
import type { Shown, Violation } from "../src/protocol";
import { bindingsText } from "./changes";
import { button, type Child, html } from "./dom";
import { move, postButton, recall } from "./host";

const MEANINGS = {
  violation: "This trace starts in an initial state, so the claim is false.",
  induction: "The first state may be unreachable, so the claim may still be true.",
  example: undefined,
  run: undefined,
};
const OPEN = "This step is open: it breaks the claim although all proved lemmas hold. Its first state may still be unreachable.";
const NOT_INITIAL = "The first state is not initial, and may be unreachable.";

/** ` for N = node0, since holds(node0)` */
export function reasons({ witness, facts }: Pick<Violation, "witness" | "facts">): Child[] {
  const listed = facts.flatMap((fact, at) => [at === 0 ? ", since " : at + 1 < facts.length ? ", " : " and ", html("code", { class: "fact" }, fact)]);
  return [witness.length > 0 && html("span", {}, " for ", html("code", {}, bindingsText(witness))), ...listed];
}

export function violationBox(violation: Violation): HTMLElement {
  const { state, conjunct } = violation;
  const why = html("p", {}, `is false in state ${state}`, ...reasons(violation), ".");
  return html("div", { class: "violated" }, html("code", { class: "formula" }, conjunct), why);
}

export function header({ trace, run }: Shown): HTMLElement {
  const meaning = trace.open ? OPEN : run?.startsInitial === false ? NOT_INITIAL : MEANINGS[trace.kind];
  const insert = postButton("action", "Insert as a trace", run ? { type: "move", move: { action: "insert", state: run.state } } : { type: "insert" });
  const resume = button("minor", "Simulate from here", () => {
    move({ action: "resume", id: trace.id, state: recall().index });
  });
  const others = (trace.others ?? []).map(({ id, title }) => html("li", {}, postButton("link", title, { type: "open", id })));
  return html(
    "header",
    { class: trace.kind },
    html("div", {}, html("h1", {}, trace.title), html("p", { class: "quiet" }, meaning)),
    html("div", { class: "row" }, !run && resume, trace.canInsert && insert),
    // In a run it comes and goes with the selected state, and would move the controls.
    !run && trace.violation && violationBox(trace.violation),
    others.length > 0 && html("div", { class: "others" }, html("span", { class: "quiet" }, "Other counterexamples:"), html("ul", {}, ...others)),
  );
}
