// A stand-in server. It sends the sample status, and for NAME.pyv shows the trace in NAME.json.
// It adds each command that it gets to commands.jsonl beside them.
import { appendFileSync, readFileSync } from "node:fs";
import { createMessageConnection } from "vscode-jsonrpc/node.js";
import { sample } from "./paths.mjs";

if (process.argv.includes("--version")) {
  console.log("pyv samples");
  process.exit(0);
}

const connection = createMessageConnection(process.stdin, process.stdout);
let document;
connection.onRequest("initialize", () => ({
  capabilities: { textDocumentSync: 1, executeCommandProvider: { commands: ["pyv.showCounterexample", "pyv.blockState", "pyv.insertConjecture"] } },
}));
connection.onNotification("textDocument/didOpen", ({ textDocument }) => {
  document = textDocument;
  connection.sendNotification("pyv/status", { ...sample("status"), uri: document.uri, version: document.version });
});
connection.onRequest("workspace/executeCommand", (command) => {
  appendFileSync(new URL("commands.jsonl", document.uri), `${JSON.stringify(command)}\n`);
  const trace = JSON.parse(readFileSync(new URL(document.uri.replace(/pyv$/, "json")), "utf8"));
  connection.sendNotification("pyv/showTrace", { ...trace, uri: document.uri, version: document.version });
});
connection.onRequest("shutdown", () => null);
connection.onNotification("exit", () => process.exit(0));
connection.listen();
