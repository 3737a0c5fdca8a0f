// The frame around the graph: it fits, pans and zooms, and chooses between the violation and the whole state.
import Panzoom, { type PanzoomObject } from "@panzoom/panzoom";
import type { Trace } from "../src/protocol";
import { button, html, refill } from "./dom";
import { graph } from "./graph";
import { layOut, type Layout } from "./layout";
import { aboutViolation } from "./narrow";
import { type Picture, pictures } from "./picture";

/** From the size that fits. The largest graphs fit at about a tenth of their own. */
const ZOOM = { minScale: 0.5, maxScale: 16 };

export class GraphView {
  private readonly canvas = html("div", { class: "canvas" });
  private readonly frame = html("div", { class: "frame", title: "Drag to pan. Hold Ctrl and scroll to zoom." }, this.canvas);
  private readonly scope = html("span", { class: "scope" });
  private readonly tooLarge = html("p", { class: "quiet" }, "There is too much to draw. Hide some symbols.");
  private readonly zoomButtons = html("span", { class: "row" });
  readonly element = html("figure", {}, html("figcaption", { class: "row" }, this.scope, this.zoomButtons), this.frame, this.tooLarge);

  private panzoom: PanzoomObject | undefined;
  private trace: Trace | undefined;
  private drawn: { pictures: Picture[]; layout: Layout | undefined } | undefined;
  private index = 0;
  private showsAll = false;

  /** Call it once the element is in the page. */
  start(): void {
    const panzoom = Panzoom(this.canvas, { ...ZOOM, canvas: true });
    this.panzoom = panzoom;
    // The wheel alone scrolls the page. A pinch comes as a wheel with Ctrl.
    this.frame.addEventListener("wheel", (event) => {
      if (event.ctrlKey || event.metaKey) panzoom.zoomWithWheel(event);
    });
    this.zoomButtons.append(
      button("minor", "−", () => panzoom.zoomOut({ animate: false }), { "aria-label": "Zoom out" }),
      button("minor", "+", () => panzoom.zoomIn({ animate: false }), { "aria-label": "Zoom in" }),
      button("minor", "Fit", this.fit.bind(this)),
    );
  }

  /** Lays the graph out, once for all states. If the trace is a new one, the user's view of the last is dropped. */
  show(trace: Trace, isNew: boolean): void {
    this.trace = trace;
    if (isNew) {
      this.showsAll = trace.kind === "run";
      this.fit();
    }
    const part = aboutViolation(trace);
    const shown = part && !this.showsAll ? part : trace;
    const all = pictures(shown);
    this.drawn = { pictures: all, layout: layOut(shown, all) };
    this.element.hidden = shown.sorts.length === 0;
    this.tooLarge.hidden = this.drawn.layout !== undefined;
    this.frame.hidden = this.zoomButtons.hidden = this.drawn.layout === undefined;
    this.frame.style.aspectRatio = `${this.drawn.layout?.width ?? 1} / ${this.drawn.layout?.height ?? 1}`;
    this.frame.style.setProperty("--full-height", `${this.drawn.layout?.height ?? 0}px`);
    const toggle = button("link", this.showsAll ? "Show only the violation" : "Show everything", this.toggle.bind(this), { "data-key": "scope" });
    refill(this.scope, html("span", { class: "quiet" }, shown === trace ? "The whole state. " : "What bears on the violation. "), part && toggle);
  }

  select(index: number): void {
    this.index = index;
    const [picture, layout] = [this.drawn?.pictures[index], this.drawn?.layout];
    refill(this.canvas, picture && layout && graph(picture, layout));
  }

  private toggle(): void {
    this.showsAll = !this.showsAll;
    if (this.trace) this.show(this.trace, false);
    this.select(this.index);
    this.fit();
  }

  private fit(): void {
    this.panzoom?.reset({ animate: false });
  }
}
