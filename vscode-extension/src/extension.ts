// The entry point: connects the server to the gutter, the status item, the Proof view and the trace panel.
import * as vscode from "vscode";
import { APPLY_EDIT_COMMAND, applyOfferedEdit } from "./codeActions";
import { openExample } from "./examples";
import { Gutter } from "./gutter";
import { ProofView } from "./proofView";
import { Server } from "./server";
import { StatusItem } from "./statusItem";
import { Statuses } from "./statuses";
import { TracePanel } from "./tracePanel";

let server: Server | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const running = new Server(context.extensionUri);
  server = running;
  const statuses = new Statuses(running);
  const panel = new TracePanel(context, running);
  const { registerCommand, executeCommand } = vscode.commands;
  context.subscriptions.push(
    running,
    statuses,
    panel,
    new Gutter(statuses),
    new ProofView(running),
    new StatusItem(running, statuses),
    running.onTrace((trace) => {
      panel.show(trace);
    }),
    registerCommand(APPLY_EDIT_COMMAND, applyOfferedEdit),
    registerCommand("pyv.simulate", () => panel.simulate(vscode.window.activeTextEditor?.document)),
    registerCommand("pyv.restartServer", () => running.restart()),
    registerCommand("pyv.showLog", () => {
      running.log.show(true);
    }),
    registerCommand("pyv.openExample", (name: unknown) => openExample(context.extensionUri, name)),
    registerCommand("pyv.openWalkthrough", () =>
      executeCommand("workbench.action.openWalkthrough", `${context.extension.id}#start`),
    ),
  );
  await running.restart();
}

export async function deactivate(): Promise<void> {
  await server?.stop();
}
