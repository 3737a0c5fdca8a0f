// The client in a real VS Code, given the protocol's samples by a stand-in server.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { writeFiles } from "./support/codeServer.mjs";
import { sample } from "./support/paths.mjs";
import { workbench } from "./support/workbench.mjs";

const MARKUP = "<img src=x><b>bold</b>";
const text = Array.from({ length: 25 }, (_, line) => (line === 12 ? "transition enter(n: node)" : `# line ${line + 1}`)).join("\n");
const serverPath = (value) => ({ ".vscode/settings.json": JSON.stringify({ "pyv.server.path": value }) });
const induction = JSON.stringify(sample("trace-induction"));
const open = {
  ...sample("trace-induction"),
  id: "open:mutex",
  open: true,
  literals: ["granted(node1)", "holds(node0)", "!granted(node0)", "last = node0"].map((text, at) => ({ text, marked: at < 2 })),
  blocking: null,
  others: [{ id: "step:mutex:enter", title: "mutex is not preserved by enter" }],
};

const code = workbench({
  ...serverPath("./server"),
  server: `#!/bin/sh\nexec "${process.execPath}" "${path.join(import.meta.dirname, "support/sampleServer.mjs")}" "$@"\n`,
  "induction.pyv": text,
  "induction.json": induction,
  "open.pyv": text,
  "open.json": JSON.stringify(open),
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
  await panel.locator("details:not([open])", { hasText: "Unchanged" }).waitFor();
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

let answers = 0;

/** Clicks a button, has the server answer with this progress in blocking, and gives the command that it got. */
async function commandOf(name, blocking) {
  const message = `Answer ${++answers}. ${MARKUP}`;
  writeFiles(code.folder, { "open.json": JSON.stringify({ ...open, reveal: false, blocking: { message, formula: null, id: null, ...blocking } }) });
  await code.panel.getByRole("button", { name }).click();
  await code.panel.locator(".blocking", { hasText: message }).waitFor();
  const { command, arguments: [{ uri, ...rest }] } = JSON.parse(readFileSync(path.join(code.folder, "commands.jsonl"), "utf8").trim().split("\n").at(-1));
  assert.match(uri, /open\.pyv$/);
  return { command, ...rest };
}

test("an open step offers its facts, and keeps the ticks while the state is being blocked", async () => {
  const { panel } = code;
  await showTrace("open.pyv");
  await panel.locator("header", { hasText: "although all proved lemmas hold" }).waitFor();
  const ticked = () => panel.locator(".open-state label:has(:checked)").allTextContents();
  assert.deepEqual(await ticked(), ["granted(node1)", "holds(node0)"]);
  assert.deepEqual(await panel.locator("tr:has(.matters) th").allInnerTexts(), ["granted", "holds"]);
  assert.ok(await panel.getByLabel("last = node0").isHidden());

  await panel.getByLabel("holds(node0)").uncheck();
  await panel.getByText("Other facts").click();
  await panel.getByLabel("last = node0").check();
  const block = await commandOf("Block this state", { state: "lemma", formula: "!granted(last)" });
  assert.deepEqual(block, { command: "pyv.blockState", id: "open:mutex", literals: [0, 3] });
  assert.deepEqual(await ticked(), ["granted(node1)", "last = node0"]);
  await code.screenshot("sample-open");
});

test("an open step leads to a conjecture, to a trace that reaches it, and to the other counterexamples", async () => {
  const conjecture = await commandOf("Insert as a conjecture", { state: "reached", id: "reached:1" });
  assert.deepEqual(conjecture, { command: "pyv.insertConjecture", formula: "!granted(last)" });
  assert.deepEqual(await commandOf("Show the trace", { state: "failed" }), { command: "pyv.showCounterexample", id: "reached:1" });
  const other = await commandOf("mutex is not preserved by enter", { state: "searching" });
  assert.deepEqual(other, { command: "pyv.showCounterexample", id: "step:mutex:enter" });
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
