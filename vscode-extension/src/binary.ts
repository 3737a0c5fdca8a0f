// Finds the server's binary, and says what to do if it does not run.
import { execFile, type ExecFileException } from "node:child_process";
import { homedir } from "node:os";
import * as path from "node:path";
import * as vscode from "vscode";

export const PATH_SETTING = "pyv.server.path";

export interface Binary {
  command: string;
  isBundled: boolean;
}

export function findBinary(extension: vscode.Uri): Binary {
  // package.json restricts this setting, so VS Code leaves out the value of an untrusted workspace.
  const setting = vscode.workspace.getConfiguration().get<unknown>(PATH_SETTING);
  const chosen = typeof setting === "string" ? setting.trim() : "";
  if (chosen === "") {
    const name = process.platform === "win32" ? "pyv.exe" : "pyv";
    return { command: vscode.Uri.joinPath(extension, "dist", "server", name).fsPath, isBundled: true };
  }
  return { command: resolve(chosen), isBundled: false };
}

function resolve(chosen: string): string {
  if (path.basename(chosen) === chosen) return chosen;
  if (chosen.startsWith("~/")) return path.join(homedir(), chosen.slice(2));
  // Otherwise an untrusted folder could supply the binary that a user's relative path names.
  const folder = vscode.workspace.isTrusted ? vscode.workspace.workspaceFolders?.[0]?.uri.fsPath : undefined;
  return path.resolve(folder ?? homedir(), chosen);
}

/** Rejects with the reason, which a failed LSP handshake would not give. */
export function tryBinary({ command }: Binary): Promise<void> {
  return new Promise((succeed, fail) => {
    execFile(command, ["--version"], { timeout: 30_000, cwd: homedir() }, (error, stdout, stderr) => {
      if (error) fail(new Error(explain(error, stderr)));
      else if (!stdout.startsWith("pyv ")) fail(new Error("it is not pyv"));
      else succeed();
    });
  });
}

function explain(error: ExecFileException, stderr: string): string {
  if (error.code === "ENOENT") return "there is no such file";
  if (error.code === "EACCES") return "it is not executable";
  if (error.killed) return "it does not answer";
  return (stderr.trim() || error.message).split("\n", 1).join("");
}

export function advice({ isBundled }: Binary): string {
  return isBundled
    ? `Install the extension again, from the .vsix for ${process.platform}-${process.arch}, or build pyv and set ${PATH_SETTING} to it.`
    : `Correct the setting ${PATH_SETTING}, or clear it to use the server that comes with the extension.`;
}
