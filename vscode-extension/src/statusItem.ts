// The status bar's item for the active model, and the menu behind it.
import * as vscode from "vscode";
import { isModel } from "./documents";
import type { ClaimState, Status } from "./protocol";
import type { Server } from "./server";
import type { Statuses } from "./statuses";

const MENU_COMMAND = "pyv.showMenu";

interface Action extends vscode.QuickPickItem {
  command: string;
}

function has(status: Status, state: ClaimState): boolean {
  return status.claims.some((claim) => claim.state === state);
}

function isBusy({ phase }: Status): boolean {
  return phase === "checking" || phase === "inferring";
}

function iconOf(status: Status): string {
  if (isBusy(status)) return "loading~spin";
  if (status.phase === "waiting") return "clock";
  if (status.phase === "invalid" || has(status, "false")) return "error";
  if (status.proofFound) return "lightbulb";
  if (status.phase === "paused") return "debug-pause";
  if (status.problems > 0) return "warning";
  if (status.claims.length === 0) return "circle-outline";
  return status.claims.every((claim) => claim.state === "proved" && !claim.stale) ? "check" : "warning";
}

function actionsFor(status: Status | undefined): Action[] {
  const actions: Action[] = [];
  const offer = (when: boolean, label: string, command: string): void => {
    if (when) actions.push({ label, command });
  };
  if (status) {
    offer(status.proofFound, "$(lightbulb) Insert inferred invariant", "pyv.insertProof");
    offer(has(status, "false") || has(status, "unproved"), "$(debug-alt) Show counterexample", "pyv.showCounterexample");
    offer(status.claims.length > 0, "$(list-tree) Show the proof", "pyv.proof.focus");
    offer(status.phase === "paused", "$(debug-continue) Continue inference", "pyv.continue");
    offer(isBusy(status) || status.phase === "waiting", "$(debug-stop) Stop working on this file", "pyv.stop");
  }
  return [
    ...actions,
    { label: "$(debug-restart) Restart the server", command: "pyv.restartServer" },
    { label: "$(output) Show the log", command: "pyv.showLog" },
    { label: "$(book) Open the walkthrough", command: "pyv.openWalkthrough" },
  ];
}

export class StatusItem implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem("status", vscode.StatusBarAlignment.Left);
  private readonly subscriptions: vscode.Disposable;
  private model: vscode.TextDocument | undefined;

  constructor(
    private readonly server: Server,
    private readonly statuses: Statuses,
  ) {
    this.item.name = "pyv";
    this.item.command = MENU_COMMAND;
    const update = this.update.bind(this);
    this.subscriptions = vscode.Disposable.from(
      this.item,
      vscode.commands.registerCommand(MENU_COMMAND, () => this.showMenu()),
      statuses.onChange(update),
      vscode.window.onDidChangeActiveTextEditor(update),
      vscode.window.onDidChangeVisibleTextEditors(update),
    );
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private update(): void {
    // While the trace panel has the focus, the item stays with the model beside it.
    const beside = vscode.window.visibleTextEditors.find((editor) => editor.document === this.model);
    const document = (vscode.window.activeTextEditor ?? beside)?.document;
    this.model = document && isModel(document) ? document : undefined;
    if (!this.model) {
      this.item.hide();
      return;
    }
    const status = this.statuses.of(this.model);
    const isStopped = this.server.health === "stopped";
    this.item.backgroundColor = isStopped ? new vscode.ThemeColor("statusBarItem.errorBackground") : undefined;
    if (isStopped) this.show("error", "server stopped", "Click to restart the server or to see its log.");
    else if (status) this.show(iconOf(status), status.summary, status.detail);
    else this.show("loading~spin", "starting", "The server is starting.");
  }

  private show(icon: string, summary: string, detail: string): void {
    this.item.text = `$(${icon}) pyv: ${summary}`;
    this.item.tooltip = detail;
    this.item.show();
  }

  private async showMenu(): Promise<void> {
    const status = this.model && this.statuses.of(this.model);
    const action = await vscode.window.showQuickPick(actionsFor(status), { placeHolder: status?.detail });
    if (action) await vscode.commands.executeCommand(action.command, { uri: status?.uri });
  }
}
