// A real VS Code with the packaged extension installed, in a temporary home, on loopback.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { createInterface } from "node:readline";
import { extension, manifest, root } from "./paths.mjs";

const ENTRY = path.join(extension, "test/editor/node_modules/code-server/out/node/entry.js");
const VSIX = path.join(root, `dist/pyv-${manifest.version}-${process.platform}-${process.arch}.vsix`);

const SETTINGS = {
  "workbench.startupEditor": "none",
  "workbench.colorTheme": "Default Dark Modern",
  "workbench.tips.enabled": false,
  "workbench.layoutControl.enabled": false,
  "workbench.activityBar.location": "hidden",
  "window.menuBarVisibility": "hidden",
  "window.commandCenter": false,
  "editor.minimap.enabled": false,
  "editor.stickyScroll.enabled": false,
  "breadcrumbs.enabled": false,
  "files.autoSave": "off",
  "git.enabled": false,
  "chat.commandCenter.enabled": false,
  "security.workspace.trust.banner": "never",
  "security.workspace.trust.startupPrompt": "never",
};

export function writeFiles(directory, files) {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(path.dirname(path.join(directory, name)), { recursive: true });
    writeFileSync(path.join(directory, name), text, { mode: text.startsWith("#!") ? 0o755 : 0o644 });
  }
}

export async function startCodeServer(home, { trusted }) {
  const data = path.join(home, "data");
  writeFiles(data, { "User/settings.json": JSON.stringify(SETTINGS) });
  // Nothing else is inherited, so the server has to find its Z3 by itself.
  const env = { PATH: process.env.PATH, HOME: home, EXTENSIONS_GALLERY: "{}" };
  const common = [ENTRY, "--user-data-dir", data, "--extensions-dir", path.join(home, "extensions")];
  common.push("--disable-telemetry", "--disable-update-check");
  execFileSync(process.execPath, [...common, "--install-extension", VSIX], { env, cwd: home, stdio: "pipe" });

  const serve = ["--bind-addr", "127.0.0.1:0", "--auth", "none", "--disable-proxy"];
  if (trusted) serve.push("--disable-workspace-trust");
  const child = spawn(process.execPath, [...common, ...serve], { env, cwd: home, detached: true, stdio: ["ignore", "pipe", "ignore"] });
  const exited = once(child, "exit");
  const kill = () => child.exitCode === null && child.signalCode === null && process.kill(-child.pid, "SIGKILL");
  // It has no password, so it must not outlive the tests, however they end.
  process.once("exit", kill);
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => process.exit(1));

  for await (const line of createInterface(child.stdout)) {
    const url = /listening on (http:\/\/127\.0\.0\.1:\d+)/.exec(line)?.[1];
    if (!url) continue;
    child.stdout.resume();
    const stop = async () => {
      kill();
      await exited;
    };
    return { url, stop };
  }
  throw new Error("code-server ended before it listened");
}
