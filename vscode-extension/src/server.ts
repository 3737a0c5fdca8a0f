// Starts, restarts and stops the language server, and carries pyv's own messages.
import { homedir } from "node:os";
import * as vscode from "vscode";
import { LanguageClient, RevealOutputChannelOn, State, type StaticFeature } from "vscode-languageclient/node";
import { advice, type Binary, findBinary, PATH_SETTING, tryBinary } from "./binary";
import { askForEditsAtOnce, codeActionMiddleware } from "./codeActions";
import { inert, isModel, MODELS, normalUri } from "./documents";
import type { ActiveFile, Answer, Proof, Status, Trace } from "./protocol";

export type Health = "starting" | "running" | "stopped";

const PYV_FEATURES: StaticFeature = {
  fillClientCapabilities(capabilities) {
    capabilities.experimental = { pyvStatus: true, pyvTracePanel: true, pyvProofView: true };
    askForEditsAtOnce(capabilities);
  },
  initialize: () => undefined,
  clear: () => undefined,
  getState: () => ({ kind: "static" }),
};

function settings(): unknown {
  return vscode.workspace.getConfiguration().get("pyv");
}

function reasonOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The client's own pop-ups speak of connections and error codes. Ours say what to do. */
class QuietClient extends LanguageClient {
  override error(message: string, data?: unknown, showNotification?: boolean | "force"): void {
    super.error(message, data, this.isRunning() && showNotification);
  }
}

export class Server implements vscode.Disposable {
  readonly log = vscode.window.createOutputChannel("pyv");
  health: Health = "starting";

  private readonly healthChanged = new vscode.EventEmitter<void>();
  private readonly statusReceived = new vscode.EventEmitter<Status>();
  private readonly traceReceived = new vscode.EventEmitter<Trace>();
  private readonly proofChanged = new vscode.EventEmitter<void>();
  readonly onProofChanged = this.proofChanged.event;
  readonly onHealth = this.healthChanged.event;
  readonly onStatus = this.statusReceived.event;
  readonly onTrace = this.traceReceived.event;

  private client: LanguageClient | undefined;
  /** Restarts wait for each other, so that there are never two servers. */
  private lastRestart = Promise.resolve();
  private readonly subscriptions = vscode.Disposable.from(
    this.log,
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration(PATH_SETTING)) void this.restart();
      else if (change.affectsConfiguration("pyv")) this.notify("workspace/didChangeConfiguration", { settings: { pyv: settings() } });
    }),
    vscode.window.onDidChangeActiveTextEditor(this.sendActiveFile.bind(this)),
    vscode.window.onDidChangeTextEditorSelection(this.sendActiveFile.bind(this)),
  );

  constructor(private readonly extension: vscode.Uri) {}

  restart(): Promise<void> {
    this.lastRestart = this.lastRestart.then(async () => {
      await this.stop();
      await this.start();
    });
    return this.lastRestart;
  }

  async stop(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    // A server that does not shut down in time is killed by the client.
    await client?.dispose().catch(() => undefined);
  }

  /** Undefined while the server does not have the file. */
  async proofOf(uri: string): Promise<Proof | undefined> {
    if (!this.client?.isRunning()) return undefined;
    return this.client.sendRequest<Proof>("pyv/proof", { uri }).catch(() => undefined);
  }

  /** A request that fails is answered as one that was refused. */
  async ask(method: "pyv/simulate" | "pyv/evaluate", parameters: object): Promise<Answer> {
    if (!this.client?.isRunning()) return { message: "The pyv server is not running." };
    try {
      return await this.client.sendRequest<Answer>(method, parameters);
    } catch (error) {
      return { message: `The server could not answer: ${reasonOf(error)}` };
    }
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private async start(): Promise<void> {
    this.setHealth("starting");
    const binary = findBinary(this.extension);
    try {
      await tryBinary(binary);
      this.client = this.createClient(binary);
      await this.client.start();
    } catch (error) {
      this.setHealth("stopped");
      void this.report(`pyv cannot start its server, ${binary.command}: ${reasonOf(error)}. ${advice(binary)}`);
    }
  }

  private createClient({ command }: Binary): LanguageClient {
    const client = new QuietClient(
      "pyv",
      "pyv",
      { command, args: ["lsp"], options: { cwd: homedir() } },
      {
        documentSelector: MODELS,
        initializationOptions: settings,
        initializationFailedHandler: () => false,
        middleware: codeActionMiddleware,
        outputChannel: this.log,
        revealOutputChannelOn: RevealOutputChannelOn.Never,
      },
    );
    client.registerFeature(PYV_FEATURES);
    client.onNotification("pyv/status", (status: Status) => {
      this.statusReceived.fire({ ...status, uri: normalUri(status.uri) });
    });
    client.onNotification("pyv/showTrace", (trace: Trace) => {
      this.traceReceived.fire({ ...trace, uri: normalUri(trace.uri) });
    });
    client.onNotification("pyv/proofChanged", () => {
      this.proofChanged.fire();
    });
    client.onDidChangeState(({ newState }) => {
      if (client !== this.client) return;
      this.setHealth(newState === State.Running ? "running" : newState === State.Starting ? "starting" : "stopped");
      this.sendActiveFile();
    });
    return client;
  }

  private setHealth(health: Health): void {
    this.health = health;
    void vscode.commands.executeCommand("setContext", "pyv.serverRunning", health === "running");
    this.healthChanged.fire();
  }

  private sendActiveFile(): void {
    const editor = vscode.window.activeTextEditor;
    // There is no text editor while the trace panel has the focus. Its model stays the active one.
    if (!editor) return;
    const { line, character } = editor.selection.active;
    const file: ActiveFile = isModel(editor.document)
      ? { uri: editor.document.uri.toString(), position: { line, character } }
      : { uri: null };
    this.notify("pyv/activeFile", file);
  }

  /** A server that misses this is told again when it starts. */
  private notify(method: string, parameters: object): void {
    if (this.client?.isRunning()) this.client.sendNotification(method, parameters).catch(() => undefined);
  }

  private async report(message: string): Promise<void> {
    this.log.appendLine(message);
    const choice = await vscode.window.showErrorMessage(inert(message), "Open Setting", "Try Again");
    if (choice === "Open Setting") await vscode.commands.executeCommand("workbench.action.openSettings", PATH_SETTING);
    if (choice === "Try Again") await this.restart();
  }
}
