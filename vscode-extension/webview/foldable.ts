// A part of the page that the user can fold. It stays as they left it, from state to state and from trace to trace.
import { type Child, html } from "./dom";
import { recall, remember } from "./host";

interface Fold {
  title: string;
  /** Follows the title. */
  remark?: string;
  startsOpen: boolean;
}

export function foldable({ title, remark, startsOpen }: Fold, ...content: Child[]): HTMLElement {
  const summary = html("summary", { "data-key": `fold ${title}` }, title, remark && html("span", { class: "quiet" }, ` ${remark}`));
  const details = html("details", {}, summary, ...content);
  details.open = recall().opened[title] ?? startsOpen;
  summary.addEventListener("click", () => {
    remember({ opened: { ...recall().opened, [title]: !details.open } });
  });
  return details;
}
