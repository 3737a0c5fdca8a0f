// Builds elements. A string child becomes a text node, so model text can never be markup.

type Attributes = Record<string, string | number>;
export type Child = Node | string | false | null | undefined;

function fill<E extends Element>(element: E, attributes: Attributes, children: Child[]): E {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children.filter((child) => child !== false && child !== null && child !== undefined));
  return element;
}

export function html<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[K] {
  return fill(document.createElement(tag), attributes, children);
}

export function svg(tag: keyof SVGElementTagNameMap, attributes: Attributes = {}, ...children: Child[]): SVGElement {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** A control with a `data-key` gets the keyboard back when it is drawn again. A button's key is its label unless given. */
export function button(className: string, label: string, onClick: () => void, attributes: Attributes = {}): HTMLButtonElement {
  const element = html("button", { class: className, type: "button", "data-key": label, ...attributes }, label);
  element.addEventListener("click", onClick);
  return element;
}

export function checkbox(label: string, isTicked: boolean, onChange: (isTicked: boolean) => void): HTMLElement {
  const box = html("input", { type: "checkbox", "data-key": `tick ${label}` });
  box.checked = isTicked;
  box.addEventListener("change", () => {
    onChange(box.checked);
  });
  return html("label", {}, box, html("code", {}, label));
}

export function onEnter(field: HTMLElement, action: () => void): void {
  field.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && !event.isComposing) action();
  });
}

/** A sentence of the server's, in which formulas stand between backquotes. */
export function sentence(text: string): Child[] {
  return text.split("`").map((part, index) => (index % 2 === 0 ? part : html("code", {}, part)));
}

/** Replaces the children, and keeps the keyboard on the same control if that is among the new ones. */
export function refill(slot: HTMLElement, ...children: Child[]): void {
  const key = slot.contains(document.activeElement) ? document.activeElement?.getAttribute("data-key") : undefined;
  slot.replaceChildren();
  fill(slot, {}, children);
  if (key) slot.querySelector<HTMLElement>(`[data-key="${CSS.escape(key)}"]`)?.focus({ preventScroll: true });
}
