// Which documents are models, and the step from the protocol's places to the editor's.
import * as vscode from "vscode";
import type { Range } from "./protocol";

/** Another extension may have given `.ivy` files a language of its own, which they keep. */
const KINDS: { language?: string; pattern?: string }[] = [{ language: "pyv" }, { language: "ivy" }, { pattern: "**/*.ivy" }];

/** Not `git` and the like: the old side of a diff should not take the solver's time. */
export const MODELS = ["file", "untitled"].flatMap((scheme) => KINDS.map((kind) => ({ ...kind, scheme })));

export function isModel(document: vscode.TextDocument): boolean {
  return vscode.languages.match(MODELS, document) > 0;
}

/** The server may escape a URI differently from VS Code, so URIs are compared in this form. */
export function normalUri(uri: string): string {
  return vscode.Uri.parse(uri).toString();
}

export function toRange({ start, end }: Range): vscode.Range {
  return new vscode.Range(start.line, start.character, end.line, end.character);
}

/** A notification would turn `[text](command:...)` in a path or a formula into a link. */
export function inert(message: string): string {
  return message.replaceAll("](", "] (");
}
