// The Proof view: a tree of the active model's claims, lemmas and candidates, which it keeps up to date while in sight.
import * as vscode from "vscode";
import { isModel, toRange } from "./documents";
import { type ProofNode, proofNodes } from "./proofTree";
import type { Proof } from "./protocol";
import type { Server } from "./server";

/** News comes at every keystroke and lemma, and a tree that changes faster than this cannot be read. */
const REFRESH_MS = 200;

/** The buttons of a node, and the command of the server that each runs on its formula. */
const ACTIONS = {
  "pyv.proof.insertAll": "pyv.insertAllLemmas",
  "pyv.proof.insertLemma": "pyv.insertLemma",
  "pyv.proof.insertConjecture": "pyv.insertConjecture",
  "pyv.proof.reject": "pyv.rejectCandidate",
  "pyv.proof.allow": "pyv.allowCandidate",
};

export class ProofView implements vscode.TreeDataProvider<ProofNode>, vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<undefined>();
  readonly onDidChangeTreeData = this.changed.event;
  private readonly view = vscode.window.createTreeView("pyv.proof", { treeDataProvider: this, showCollapseAll: true });
  private readonly subscriptions: vscode.Disposable;
  /** The last model that was active. It stays while a panel or another file has the focus. */
  private model: vscode.TextDocument | undefined;
  private proof: Proof | undefined;
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly server: Server) {
    const refresh = this.refreshSoon.bind(this);
    const actions = Object.entries(ACTIONS).map(([button, command]) =>
      vscode.commands.registerCommand(button, (node?: ProofNode) => vscode.commands.executeCommand(command, { uri: this.proof?.uri, formula: node?.formula })),
    );
    this.subscriptions = vscode.Disposable.from(
      this.view,
      ...actions,
      this.view.onDidChangeVisibility(refresh),
      server.onProofChanged(refresh),
      server.onHealth(refresh),
      vscode.window.onDidChangeActiveTextEditor(this.followEditor.bind(this)),
      vscode.workspace.onDidCloseTextDocument(this.followEditor.bind(this)),
    );
    this.followEditor();
  }

  getChildren(node?: ProofNode): ProofNode[] {
    if (node) return node.children?.() ?? [];
    return this.proof ? proofNodes(this.proof) : [];
  }

  getTreeItem(node: ProofNode): vscode.TreeItem {
    const { Collapsed, Expanded, None } = vscode.TreeItemCollapsibleState;
    const folding = node.isUnfolded ? Expanded : Collapsed;
    // A label given as an object is never searched for icons.
    const item = new vscode.TreeItem({ label: node.label }, node.children ? folding : None);
    // VS Code remembers the folding of an id, and a claim that becomes open should unfold.
    item.id = `${String(node.isUnfolded)} ${node.id}`;
    item.tooltip = node.tooltip;
    if (node.description) item.description = node.description;
    if (node.role) item.contextValue = node.role;
    if (node.icon) item.iconPath = new vscode.ThemeIcon(node.icon.name, node.icon.colour ? new vscode.ThemeColor(node.icon.colour) : undefined);
    const command = this.commandOf(node);
    if (command) item.command = command;
    return item;
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.subscriptions.dispose();
  }

  private commandOf({ counterexample, range }: ProofNode): vscode.Command | undefined {
    if (!this.proof) return undefined;
    const { uri } = this.proof;
    if (counterexample) return { title: "Show", command: "pyv.showCounterexample", arguments: [{ uri, id: counterexample }] };
    if (!range) return undefined;
    const editor = vscode.window.visibleTextEditors.find((it) => it.document === this.model);
    const options = { selection: toRange(range), preserveFocus: true, viewColumn: editor?.viewColumn };
    return { title: "Reveal", command: "vscode.open", arguments: [vscode.Uri.parse(uri), options] };
  }

  private followEditor(): void {
    const document = vscode.window.activeTextEditor?.document;
    if (document && isModel(document)) this.model = document;
    if (this.model?.isClosed) this.model = undefined;
    void vscode.commands.executeCommand("setContext", "pyv.hasModel", this.model !== undefined);
    this.refreshSoon();
  }

  private refreshSoon(): void {
    this.timer ??= setTimeout(() => {
      this.timer = undefined;
      if (this.view.visible) void this.refresh();
    }, REFRESH_MS);
  }

  private async refresh(): Promise<void> {
    const model = this.model;
    const proof = model && (await this.server.proofOf(model.uri.toString()));
    if (model !== this.model) return;
    const shown = (it: Proof | undefined): string => JSON.stringify({ ...it, version: undefined });
    const isNew = shown(proof) !== shown(this.proof);
    this.proof = proof;
    this.view.description = model?.uri.path.split("/").at(-1) ?? "";
    this.view.message = proof?.stale ? "From before the last edit." : "";
    if (isNew) this.changed.fire(undefined);
  }
}
