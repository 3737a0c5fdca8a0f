// The page's link to the extension, and what VS Code keeps for the page while its tab is hidden.
import type { FromPanel, Move, Range } from "../src/protocol";
import { button, type Child } from "./dom";

interface Memory {
  /** The trace whose state `index` is selected. */
  trace: string;
  index: number;
  /** By title, the foldable parts that the user has opened or closed. */
  opened: Record<string, boolean>;
  /** The formula that is being evaluated, and the model that it is for. */
  formula: { uri: string; text: string };
  /** The state whose literals the user has ticked or unticked, and those, by their text. */
  ticks: { state: string; changed: Record<string, boolean> };
}

const api = acquireVsCodeApi<Memory>();
let memory = api.getState() ?? { trace: "", index: 0, opened: {}, formula: { uri: "", text: "" }, ticks: { state: "", changed: {} } };

export function recall(): Readonly<Memory> {
  return memory;
}

export function remember(news: Partial<Memory>): void {
  memory = api.setState({ ...memory, ...news });
}

export function post(message: FromPanel): void {
  api.postMessage(message);
}

/** Asks the simulator. The page is marked as busy until it has answered. */
export function move(asked: Move): void {
  document.body.setAttribute("aria-busy", "true");
  post({ type: "move", move: asked });
}

export function reveal(range: Range | null | undefined): void {
  if (range) post({ type: "reveal", range });
}

/** A link to a place in the model, or only its text if there is no place. */
export function linkTo(range: Range | null, text: string): Child {
  const onClick = (): void => {
    reveal(range);
  };
  return range ? button("link", text, onClick) : text;
}

export function postButton(className: string, label: string, message: FromPanel): HTMLButtonElement {
  return button(className, label, () => {
    post(message);
  });
}
