// The extension's side of the trace panel. What the panel draws is in ../webview.
import { randomUUID } from "node:crypto";
import * as vscode from "vscode";
import { inert, isModel, toRange } from "./documents";
import type { Answer, FromPanel, Move, Range, Shown, ToPanel, Trace } from "./protocol";
import type { Server } from "./server";

const TITLES = { violation: "Counterexample", induction: "Counterexample", example: "Trace", run: "Simulator" };
/** A run is taken again in the edited model once the user has stopped typing for this long. */
const PAUSE_MS = 400;

/** The page is the same for every trace: model text arrives only in messages, and is never parsed as HTML. */
function page(webview: vscode.Webview, assets: vscode.Uri): string {
  const url = (name: string): string => webview.asWebviewUri(vscode.Uri.joinPath(assets, name)).toString();
  const nonce = randomUUID();
  return `<!DOCTYPE html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy"
          content="default-src 'none'; base-uri 'none'; style-src ${webview.cspSource}; script-src 'nonce-${nonce}'">
    <title>Trace</title>
    <link rel="stylesheet" href="${url("panel.css")}">
  </head>
  <body><script nonce="${nonce}" src="${url("panel.js")}"></script></body>
</html>`;
}

/** Where the workspace keeps the names of a model's hidden symbols. */
function hiddenKey(uri: string): string {
  return `hidden symbols of ${uri}`;
}

export class TracePanel implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  private shown: Shown | undefined;
  private isOutdated = false;
  /** Counts the times that the user has asked for another trace, so that a late answer cannot bring back a run. */
  private openings = 0;
  /** The simulator is asked one thing at a time. */
  private lastMove = Promise.resolve();
  private movesWaiting = 0;
  private pause: NodeJS.Timeout | undefined;
  private readonly subscription = vscode.workspace.onDidChangeTextDocument(({ document }) => {
    const trace = this.shown?.trace;
    if (document.uri.toString() !== trace?.uri || document.version === trace.version) return;
    if (trace.kind === "run") this.lookAfterPause();
    else this.markOutdated();
  });

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly server: Server,
  ) {}

  show(trace: Trace): void {
    const isShown = this.panel !== undefined && trace.uri === this.shown?.trace.uri && trace.id === this.shown.trace.id;
    if (!trace.reveal && !isShown) return;
    this.display({ trace }, false);
    if (trace.reveal) this.bringForward();
  }

  /** Shows the model's run, and starts one if it has none. */
  async simulate(document: vscode.TextDocument | undefined): Promise<void> {
    if (!document || !isModel(document)) {
      void vscode.window.showInformationMessage("Open a model first.");
      return;
    }
    const uri = document.uri.toString();
    const ask = (move: Move): Promise<Answer> => this.server.ask("pyv/simulate", { uri, ...move });
    const kept = await ask({ action: "look" });
    const answer = kept.run ? kept : await ask({ action: "start", sizes: {} });
    if (!answer.run) {
      void vscode.window.showInformationMessage(inert(answer.message ?? ""));
      return;
    }
    this.displayAnswer(uri, answer, true);
    this.bringForward();
  }

  dispose(): void {
    clearTimeout(this.pause);
    this.subscription.dispose();
    this.panel?.dispose();
  }

  private bringForward(): void {
    this.openings++;
    this.panel?.reveal();
  }

  private display(shown: Shown, hasMoved: boolean): void {
    const { uri, version, kind } = shown.trace;
    const document = vscode.workspace.textDocuments.find((open) => open.uri.toString() === uri);
    this.shown = shown;
    this.isOutdated = kind !== "run" && document?.version !== version;
    this.panel ??= this.create();
    this.panel.title = TITLES[kind];
    this.send(hasMoved);
  }

  private displayAnswer(uri: string, { run, message }: Answer, hasMoved: boolean): void {
    if (run) this.display({ trace: { ...run.trace, uri }, run }, hasMoved);
    this.post({ type: "answered", message });
  }

  private markOutdated(): void {
    this.isOutdated = true;
    this.post({ type: "outdated" });
  }

  private lookAfterPause(): void {
    clearTimeout(this.pause);
    this.pause = setTimeout(() => {
      const { trace, run } = this.shown ?? {};
      // A run that was followed at its end stays so, also when an edit gives it steps back.
      if (trace && run) this.move(trace.uri, run.state < trace.steps.length ? { action: "look", state: run.state } : { action: "look" }, true);
    }, PAUSE_MS);
  }

  private move(uri: string, move: Move, hasMoved = move.action !== "look"): void {
    const openings = this.openings;
    const isWanted = (): boolean => this.panel !== undefined && this.openings === openings;
    this.movesWaiting++;
    this.lastMove = this.lastMove.then(async () => {
      const isOvertaken = --this.movesWaiting > 0 && move.action === "look";
      if (isOvertaken || !isWanted()) return;
      const answer = await this.server.ask("pyv/simulate", { uri, ...move });
      if (isWanted()) this.displayAnswer(uri, answer, hasMoved);
    });
  }

  private create(): vscode.WebviewPanel {
    const assets = vscode.Uri.joinPath(this.context.extensionUri, "dist");
    const panel = vscode.window.createWebviewPanel("pyv.trace", "Trace", vscode.ViewColumn.Beside, {
      enableScripts: true,
      enableForms: false,
      localResourceRoots: [assets],
    });
    panel.webview.html = page(panel.webview, assets);
    panel.webview.onDidReceiveMessage((message: FromPanel) => this.receive(message));
    panel.onDidDispose(() => {
      this.panel = undefined;
    });
    return panel;
  }

  private post(message: ToPanel): void {
    void this.panel?.webview.postMessage(message);
  }

  private send(hasMoved: boolean): void {
    if (!this.shown) return;
    const hidden = this.context.workspaceState.get<string[]>(hiddenKey(this.shown.trace.uri), []);
    this.post({ type: "trace", ...this.shown, hidden, hasMoved });
    if (this.isOutdated) this.post({ type: "outdated" });
  }

  private async receive(message: FromPanel): Promise<void> {
    if (!this.shown) return;
    const { uri, id, kind } = this.shown.trace;
    const { executeCommand } = vscode.commands;
    switch (message.type) {
      // The page loads again whenever its tab comes back into view.
      case "ready":
        this.send(true);
        break;
      case "insert":
        await executeCommand("pyv.insertTrace", { uri, id });
        break;
      case "reveal":
        await this.reveal(uri, message.range);
        break;
      case "move":
        if (kind === "run" || message.move.action === "resume") this.move(uri, message.move);
        break;
      case "evaluate": {
        const answer = await this.server.ask("pyv/evaluate", { uri, id, formula: message.formula });
        this.post({ type: "evaluated", ticket: message.ticket, answer });
        break;
      }
      case "hide":
        await this.context.workspaceState.update(hiddenKey(uri), message.symbols.length > 0 ? message.symbols : undefined);
        break;
      case "block":
        await executeCommand("pyv.blockState", { uri, id, literals: message.literals });
        break;
      case "conjecture":
        await executeCommand("pyv.insertConjecture", { uri, formula: message.formula });
        break;
      case "open":
        await executeCommand("pyv.showCounterexample", { uri, id: message.id });
        break;
    }
  }

  /** Selects the range, without covering the panel or taking the keyboard from it. */
  private async reveal(uri: string, range: Range): Promise<void> {
    const visible = vscode.window.visibleTextEditors.find((editor) => editor.document.uri.toString() === uri);
    const other = this.panel?.viewColumn === vscode.ViewColumn.One ? vscode.ViewColumn.Two : vscode.ViewColumn.One;
    await vscode.window.showTextDocument(vscode.Uri.parse(uri), {
      viewColumn: visible?.viewColumn ?? other,
      preserveFocus: true,
      selection: toRange(range),
    });
  }
}
