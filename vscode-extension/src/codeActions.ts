// Keeps a code action's edit from landing on a text other than the one it was offered for.
//
// VS Code applies an action's edit to whatever the text is by then. So the edit moves into a command, which looks first.
import * as vscode from "vscode";
import type { ClientCapabilities, Middleware } from "vscode-languageclient/node";

export const APPLY_EDIT_COMMAND = "pyv.applyOfferedEdit";

interface OfferedEdit {
  document: vscode.TextDocument;
  version: number;
  edit: vscode.WorkspaceEdit;
}

/** An edit that came later, by `codeAction/resolve`, would bypass the command. */
export function askForEditsAtOnce(capabilities: ClientCapabilities): void {
  delete capabilities.textDocument?.codeAction?.resolveSupport;
}

export const codeActionMiddleware: Middleware = {
  async provideCodeActions(document, range, context, token, next) {
    const version = document.version;
    const actions = await next(document, range, context, token);
    for (const action of actions ?? []) {
      if (!(action instanceof vscode.CodeAction) || !action.edit) continue;
      const offered: OfferedEdit = { document, version, edit: action.edit };
      action.command = { title: action.title, command: APPLY_EDIT_COMMAND, arguments: [offered] };
      delete action.edit;
    }
    return actions;
  },
  // VS Code resolves every action that has no edit. A trip to the server would flatten the command's argument to JSON.
  resolveCodeAction: (action: vscode.CodeAction): vscode.CodeAction => action,
};

export async function applyOfferedEdit({ document, version, edit }: OfferedEdit): Promise<void> {
  // `applyEdit` itself refuses if the window has a newer text than this process has heard of.
  const isApplied = !document.isClosed && document.version === version && (await vscode.workspace.applyEdit(edit));
  if (!isApplied) void vscode.window.showInformationMessage("Nothing was edited: the text has changed, or is read-only.");
}
