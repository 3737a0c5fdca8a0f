// The facts of an open step's first state, from which the user picks those that a new lemma is to rule out.
import type { Blocking, Literal, Trace } from "../src/protocol";
import { button, checkbox, html, sentence } from "./dom";
import { foldable } from "./foldable";
import { post, postButton, recall, remember } from "./host";

function outcome({ state, message, formula, id }: Blocking): HTMLElement {
  return html(
    "div",
    { class: `blocking ${state}`, role: "status" },
    html("p", {}, ...sentence(message)),
    state === "lemma" && formula !== null && html("p", {}, html("code", { class: "formula" }, formula)),
    state === "lemma" && formula !== null && postButton("action", "Insert as a conjecture", { type: "conjecture", formula }),
    state === "reached" && id !== null && postButton("action", "Show the trace", { type: "open", id }),
  );
}

export function openState({ uri, id, literals = [], blocking }: Trace): HTMLElement | false {
  if (literals.length === 0) return false;
  // Another step may come to be open under the same id, and the ticks are then no longer about it.
  const state = JSON.stringify([uri, id, literals.map(({ text }) => text).sort()]);
  if (recall().ticks.state !== state) remember({ ticks: { state, changed: {} } });
  const isTicked = ({ text, marked }: Literal): boolean => new Map(Object.entries(recall().ticks.changed)).get(text) ?? marked;
  const ticked = (): number[] => literals.flatMap((literal, index) => (isTicked(literal) ? [index] : []));

  const block = button("action", "Block this state", () => {
    post({ type: "block", literals: ticked() });
  });
  block.disabled = ticked().length === 0;
  const box = (literal: Literal): HTMLElement =>
    checkbox(literal.text, isTicked(literal), (isNowTicked) => {
      remember({ ticks: { state, changed: { ...recall().ticks.changed, [literal.text]: isNowTicked } } });
      block.disabled = ticked().length === 0;
    });
  const [marked, others] = [literals.filter((it) => it.marked), literals.filter((it) => !it.marked)];
  return html(
    "section",
    { class: "open-state" },
    html("h2", {}, "The facts of the first state that matter"),
    html("div", { class: "ticks marked" }, ...marked.map(box)),
    others.length > 0 && foldable({ title: "Other facts", remark: `(${others.length})`, startsOpen: false }, html("div", { class: "ticks" }, ...others.map(box))),
    html("p", {}, block),
    blocking && outcome(blocking),
  );
}
