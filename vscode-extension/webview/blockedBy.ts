// The lemmas that exclude a state.
import type { Blocker } from "../src/protocol";
import { bindingsText } from "./changes";
import { html } from "./dom";
import { linkTo } from "./host";

function lemma(blocker: Blocker): HTMLElement {
  const { formula, name, witness, standing, standingText, range } = blocker;
  const origin = linkTo(range, name ?? (range ? `line ${range.start.line + 1}` : "inferred"));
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

export function blockedBy(blockers: Blocker[]): HTMLElement | false {
  const lemmas = blockers.map(lemma);
  return lemmas.length > 0 && html("section", { class: "blocked" }, html("h2", {}, "Blocked by"), html("ul", {}, ...lemmas));
}
