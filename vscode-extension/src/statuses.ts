// The latest status of each open model.
import * as vscode from "vscode";
import type { Status } from "./protocol";
import type { Server } from "./server";

export class Statuses implements vscode.Disposable {
  private readonly byUri = new Map<string, Status>();
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onChange = this.changed.event;
  private readonly subscriptions: vscode.Disposable;

  constructor(server: Server) {
    this.subscriptions = vscode.Disposable.from(
      server.onStatus((status) => {
        this.byUri.set(status.uri, status);
        this.changed.fire();
      }),
      // No tick may outlive the server that vouched for it.
      server.onHealth(() => {
        if (server.health !== "running") this.byUri.clear();
        this.changed.fire();
      }),
      vscode.workspace.onDidCloseTextDocument((document) => {
        if (this.byUri.delete(document.uri.toString())) this.changed.fire();
      }),
    );
  }

  of(document: vscode.TextDocument): Status | undefined {
    return this.byUri.get(document.uri.toString());
  }

  dispose(): void {
    this.subscriptions.dispose();
  }
}
