// The lemmas that exclude a state.
import type { Blocker, Range } from "../src/protocol";
import { bindingsText } from "./changes";
import { button, html } from "./dom";

function lemma(blocker: Blocker, reveal: (range: Range) => void): HTMLElement {
  const { formula, name, witness, standing, standingText, range } = blocker;
  const origin = range
    ? button("link", name ?? `line ${range.start.line + 1}`, () => {
        reveal(range);
      })
    : (name ?? "inferred");
  return html(
    "li",
    {},
    html("code", { class: "formula" }, formula),
    html(
      "div",
      { class: "quiet" },
      origin,
      " · ",
      html("span", { class: `standing ${standing}` }, standingText),
      witness.length > 0 && html("span", {}, " · false here for ", html("code", {}, bindingsText(witness))),
    ),
  );
}

export function blockedBy(blockers: Blocker[], reveal: (range: Range) => void): HTMLElement | false {
  const lemmas = blockers.map((blocker) => lemma(blocker, reveal));
  return lemmas.length > 0 && html("section", { class: "blocked" }, html("h2", {}, "Blocked by"), html("ul", {}, ...lemmas));
}
