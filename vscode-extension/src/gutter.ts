// A mark in the gutter for the state of each claim.
import * as vscode from "vscode";
import type { ClaimState } from "./protocol";
import type { Statuses } from "./statuses";

/** Each state has a shape of its own, so that colour is never the only difference. */
const LOOKS: { state: ClaimState; shape: string; light: string; dark: string }[] = [
  { state: "proved", shape: '<path d="M4 8.5l3 3 5-7"/>', light: "#388a34", dark: "#89d185" },
  { state: "unproved", shape: '<circle cx="8" cy="8" r="3.8"/>', light: "#bf8803", dark: "#cca700" },
  { state: "false", shape: '<path d="M4.5 4.5l7 7m0-7l-7 7"/>', light: "#e51400", dark: "#f14c4c" },
  { state: "pending", shape: '<path d="M4 8h.01M8 8h.01M12 8h.01"/>', light: "#717171", dark: "#a0a0a0" },
];

function icon(shape: string, colour: string, stale: boolean): vscode.ThemableDecorationRenderOptions {
  const pen = `fill="none" stroke="${colour}" stroke-width="1.8" stroke-linecap="round" opacity="${stale ? 0.35 : 1}"`;
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="16" height="16" viewBox="0 0 16 16" ${pen}>${shape}</svg>`;
  return { gutterIconPath: vscode.Uri.parse(`data:image/svg+xml;base64,${Buffer.from(svg).toString("base64")}`) };
}

export class Gutter implements vscode.Disposable {
  private readonly marks = LOOKS.flatMap(({ state, shape, light, dark }) =>
    [false, true].map((stale) => ({
      state,
      stale,
      type: vscode.window.createTextEditorDecorationType({
        light: icon(shape, light, stale),
        dark: icon(shape, dark, stale),
        rangeBehavior: vscode.DecorationRangeBehavior.ClosedClosed,
      }),
    })),
  );
  private readonly subscriptions: vscode.Disposable;

  constructor(private readonly statuses: Statuses) {
    const draw = this.draw.bind(this);
    this.subscriptions = vscode.Disposable.from(
      ...this.marks.map((mark) => mark.type),
      statuses.onChange(draw),
      vscode.window.onDidChangeVisibleTextEditors(draw),
    );
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private draw(): void {
    for (const editor of vscode.window.visibleTextEditors) {
      const status = this.statuses.of(editor.document);
      // Its lines are those of an older text. VS Code moves the marks that are there until the next status comes.
      if (status && status.version !== editor.document.version) continue;
      for (const { state, stale, type } of this.marks) {
        const claims = status?.claims.filter((claim) => claim.state === state && claim.stale === stale) ?? [];
        editor.setDecorations(
          type,
          claims.map(({ range: { start } }) => new vscode.Range(start.line, start.character, start.line, start.character + 1)),
        );
      }
    }
  }
}
