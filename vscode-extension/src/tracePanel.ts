// The extension's side of the trace panel. What the panel draws is in ../webview.
import { randomUUID } from "node:crypto";
import * as vscode from "vscode";
import { toRange } from "./documents";
import type { FromPanel, Range, ToPanel, Trace } from "./protocol";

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

export class TracePanel implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  private trace: Trace | undefined;
  private isOutdated = false;
  private readonly subscription = vscode.workspace.onDidChangeTextDocument(({ document }) => {
    if (document.uri.toString() !== this.trace?.uri || document.version === this.trace.version) return;
    this.isOutdated = true;
    this.post({ type: "outdated" });
  });

  constructor(private readonly extension: vscode.Uri) {}

  show(trace: Trace): void {
    const isShown = this.panel !== undefined && trace.uri === this.trace?.uri && trace.id === this.trace.id;
    if (!trace.reveal && !isShown) return;
    this.trace = trace;
    const document = vscode.workspace.textDocuments.find((open) => open.uri.toString() === trace.uri);
    this.isOutdated = document?.version !== trace.version;
    this.panel ??= this.create();
    this.panel.title = trace.kind === "example" ? "Trace" : "Counterexample";
    if (trace.reveal) this.panel.reveal();
    this.send();
  }

  dispose(): void {
    this.subscription.dispose();
    this.panel?.dispose();
  }

  private create(): vscode.WebviewPanel {
    const assets = vscode.Uri.joinPath(this.extension, "dist");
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

  private send(): void {
    if (this.trace) this.post({ type: "trace", trace: this.trace });
    if (this.isOutdated) this.post({ type: "outdated" });
  }

  private async receive(message: FromPanel): Promise<void> {
    if (!this.trace) return;
    const { uri, id } = this.trace;
    switch (message.type) {
      // The page loads again whenever its tab comes back into view.
      case "ready":
        this.send();
        break;
      case "insert":
        await vscode.commands.executeCommand("pyv.insertTrace", { uri, id });
        break;
      case "reveal":
        await this.reveal(uri, message.range);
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
