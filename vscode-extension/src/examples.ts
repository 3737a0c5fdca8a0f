// Opens the example models that come with the extension.
import * as vscode from "vscode";

const EXAMPLES = [
  { name: "commit", label: "Two-phase commit", description: "has a proof" },
  { name: "handover", label: "Handing over the lead", description: "has a bug" },
  { name: "replicas", label: "Replicated storage", description: "needs a quantifier alternation" },
  { name: "bakery", label: "Lamport's bakery", description: "needs lemmas about integers" },
  { name: "box_office", label: "A box office", description: "needs your help" },
];

/** The example is an untitled copy, so that the user may edit it freely. */
export async function openExample(extension: vscode.Uri, name: unknown): Promise<void> {
  const example =
    EXAMPLES.find((known) => known.name === name) ??
    (await vscode.window.showQuickPick(EXAMPLES, { placeHolder: "Choose an example" }));
  if (!example) return;
  const bytes = await vscode.workspace.fs.readFile(vscode.Uri.joinPath(extension, "dist", "examples", `${example.name}.pyv`));
  const document = await vscode.workspace.openTextDocument({ language: "pyv", content: Buffer.from(bytes).toString() });
  // The safety property is the last declaration. The walkthrough, which passes a name, stays in view.
  const property = document.positionAt(document.getText().lastIndexOf("\nsafety") + 1);
  const editor = await vscode.window.showTextDocument(document, {
    selection: new vscode.Range(property, property),
    viewColumn: name === undefined ? vscode.ViewColumn.Active : vscode.ViewColumn.Beside,
  });
  editor.revealRange(new vscode.Range(property, property), vscode.TextEditorRevealType.InCenter);
  await vscode.commands.executeCommand("setContext", `pyv.opened.${example.name}`, true);
}
