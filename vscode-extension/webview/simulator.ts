// The simulator's controls: the sizes, the moves, the steps that the selected state allows, and the claims in it.
import type { Choices, Move, Run } from "../src/protocol";
import { button, html, onEnter, sentence } from "./dom";
import { truth } from "./evaluator";
import { foldable } from "./foldable";
import { linkTo, move, recall } from "./host";

/** Enough to get somewhere, and few enough to read. */
const RANDOM_STEPS = 20;
/** A transition with more steps than this gets a field for each argument, and its list is folded. */
const MOST_IN_SIGHT = 9;

function moveButton(label: string, asked: () => Move, isEnabled = true): HTMLButtonElement {
  const element = button("minor", label, () => {
    move(asked());
  });
  element.disabled = !isEnabled;
  return element;
}

export function controls({ trace, sizes, state, canVary }: Run): HTMLElement {
  const fields = sizes.filter(({ fixed }) => !fixed).map(({ sort, size }) => {
    const field = html("input", { type: "number", min: 1, value: size, "aria-label": `Size of ${sort}`, "data-key": `size ${sort}` });
    field.addEventListener("change", () => {
      move({ action: "resize", state: recall().index, sizes: { [sort]: field.value } });
    });
    return { sort, field };
  });
  const typed = (): Record<string, string> => Object.fromEntries(fields.map(({ sort, field }) => [sort, field.value]));
  const random = (steps: number) => (): Move => ({ action: "random", state: recall().index, steps });
  return html(
    "div",
    { class: "controls" },
    html("div", { class: "row" }, ...fields.map(({ sort, field }) => html("label", {}, html("code", {}, sort), field))),
    html(
      "div",
      { class: "row" },
      moveButton("Back", () => ({ action: "back" }), trace.steps.length > 0),
      moveButton("Random step", random(1)),
      moveButton(`${RANDOM_STEPS} random steps`, random(RANDOM_STEPS)),
      moveButton("New run", () => ({ action: "start", sizes: typed() })),
      canVary && moveButton(state === 0 ? "Another initial state" : "Another outcome", () => ({ action: "vary", state })),
    ),
  );
}

/** A field for each argument, filled with those of an enabled step. */
function argumentFields({ name, parameters, steps }: Choices, take: (values: string[]) => void): HTMLElement {
  const submit = (): void => {
    take(fields.map(({ value }) => value));
  };
  const fields = parameters.map(({ name: parameter, values }, at) => {
    const attributes = { "aria-label": `${parameter} of ${name}`, "data-key": `${parameter} of ${name}` };
    const field = values ? html("select", attributes, ...values.map((value) => html("option", { value }, value))) : html("input", { type: "text", size: 6, ...attributes });
    field.value = steps[0]?.[at] ?? "";
    if (!values) onEnter(field, submit);
    return field;
  });
  return html("div", { class: "row" }, ...fields, button("minor", "Take", submit, { "aria-label": `Take ${name}`, "data-key": `take ${name}` }));
}

function transition(choices: Choices, state: number): HTMLElement {
  const { index, name, range, parameters, steps, hasMore, reason } = choices;
  const take = (values: string[]): void => {
    move({ action: "take", state, transition: index, arguments: values });
  };
  const step = (values: string[]): HTMLElement => {
    const call = `${name}(${values.join(", ")})`;
    return button("step", values.join(", ") || "Take", take.bind(undefined, values), { "aria-label": call, "data-key": call });
  };
  const list = html("div", { class: "row" }, ...steps.map(step));
  const count = `${steps.length}${hasMore ? " of more" : ""}`;
  const offer =
    hasMore || steps.length > MOST_IN_SIGHT
      ? [argumentFields(choices, take), foldable({ title: `Steps of ${name}`, remark: `(${count})`, startsOpen: false }, list)]
      : [list];
  return html(
    "li",
    { class: reason === null ? "enabled" : "disabled" },
    html("code", {}, linkTo(range, name), `(${parameters.map((it) => it.name).join(", ")})`),
    html("div", {}, ...(reason === null ? offer : sentence(reason))),
  );
}

export function nextSteps({ state, transitions }: Run): HTMLElement {
  const all = transitions.map((choices) => transition(choices, state));
  const list = all.length > 0 ? html("ul", {}, ...all) : html("p", { class: "quiet" }, "The model has no transitions.");
  return html("section", { class: "next" }, html("h2", {}, `Steps from state ${state}`), list);
}

export function claimsIn({ claims }: Run, index: number): HTMLElement | false {
  const items = claims.map(({ name, range, values }) => html("li", {}, truth(values[index] ?? null), " ", linkTo(range, name)));
  const remark = `(${claims.filter(({ values }) => values[index] === true).length} of ${claims.length} true)`;
  return claims.length > 0 && foldable({ title: "Claims", remark, startsOpen: true }, html("ul", { class: "claims" }, ...items));
}

/** For the list of steps: the claims that are false in a state. */
export function falseClaims({ claims }: Run, index: number): HTMLElement | false {
  const names = claims.filter(({ values }) => values[index] === false).map(({ name }) => name);
  return names.length > 0 && html("span", { class: "truth false broken" }, `✗ ${names.join(", ")}`);
}
