// The client in a real VS Code, given the protocol's samples by a stand-in server.
import assert from "node:assert/strict";
import path from "node:path";
import { test } from "node:test";
import { writeFiles } from "./support/codeServer.mjs";
import { sample } from "./support/paths.mjs";
import { workbench } from "./support/workbench.mjs";

const MARKUP = "<img src=x><b>bold</b>";
const text = Array.from({ length: 25 }, (_, line) => (line === 12 ? "transition enter(n: node)" : `# line ${line + 1}`)).join("\n");
const serverPath = (value) => ({ ".vscode/settings.json": JSON.stringify({ "pyv.server.path": value }) });
const induction = JSON.stringify(sample("trace-induction"));

const code = workbench({
  ...serverPath("./server"),
  server: `#!/bin/sh\nexec "${process.execPath}" "${path.join(import.meta.dirname, "support/sampleServer.mjs")}" "$@"\n`,
  "induction.pyv": text,
  "induction.json": induction,
  "markup.pyv": text,
  "markup.json": induction.replaceAll(/mutex|node1|granted|enter/g, (name) => name + MARKUP),
});

async function showTrace(name) {
  await code.open(name);
  await code.status("proof found");
  await code.command("pyv: Show Counterexample");
  await code.panel.locator("h1").waitFor();
}

test("the gutter marks each claim, and dims a stale one", async () => {
  await showTrace("induction.pyv");
  const [unproved, proved, ...others] = await code.gutter();
  assert.match(unproved, /opacity="1".*<circle/);
  assert.match(proved, /opacity="0.35".*<path/);
  assert.deepEqual(others, []);
});

test("the panel shows the blocking lemma, and steps by keyboard in one layout", async () => {
  const { panel, page } = code;
  assert.match(await panel.locator(".blocked").innerText(), /Blocked by\s+!\(granted\(N1\) & holds\(N2\)\).*N1 = node1, N2 = node0/s);
  const boxes = () => panel.locator(".node rect").evaluateAll((all) => all.map((box) => box.outerHTML));
  const before = await boxes();
  assert.equal(before.length, 2);
  await code.screenshot("sample-dark");

  await panel.locator(".steps:focus").waitFor();
  await page.keyboard.press("ArrowDown");
  await panel.locator(".changed").waitFor();
  assert.deepEqual(await panel.locator("ins").allInnerTexts(), ["+node1", "+node1"]);
  assert.deepEqual(await panel.locator("del").allInnerTexts(), ["−node1", "−node0"]);
  assert.deepEqual(await boxes(), before);

  await page.keyboard.press("Enter");
  await page.locator(".editor-instance .selected-text").first().waitFor();
  await panel.getByText("Unchanged").click();
  await panel.locator("details[open]").waitFor({ state: "detached" });
});

test("the panel follows the theme", async () => {
  const colour = () => code.panel.locator("ins").first().evaluate((mark) => globalThis.getComputedStyle(mark).color);
  const dark = await colour();
  await code.theme("Light Modern", "vscode-light");
  assert.notEqual(await colour(), dark);
  await code.screenshot("sample-light");
  await code.theme("Dark High Contrast", "vscode-high-contrast");
  await code.screenshot("sample-contrast");
});

test("model text in the panel stays text", async () => {
  await showTrace("markup.pyv");
  assert.ok((await code.panel.locator("h1").innerText()).includes(MARKUP));
  assert.equal(await code.panel.locator("img").count(), 0);
});

test("a server that cannot start gets a message that says what to do", async () => {
  await code.open("induction.pyv");
  writeFiles(code.folder, serverPath("./missing"));
  await code.command("Developer: Reload Window");
  await code.status("server stopped");
  const messages = code.page.locator(".notifications-toasts .notification-list-item-message", { hasText: /pyv/ });
  await messages.first().waitFor();
  assert.match(await messages.innerText(), /missing: there is no such file\. Correct the setting pyv\.server\.path/);
  assert.deepEqual(await code.gutter(), []);
});
