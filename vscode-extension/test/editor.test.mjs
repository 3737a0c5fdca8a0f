// The installed .vsix with its own server, in a real VS Code. The folder is untrusted.
import assert from "node:assert/strict";
import { existsSync, writeFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { example } from "./support/paths.mjs";
import { workbench } from "./support/workbench.mjs";

const code = workbench(
  {
    "commit.pyv": example("commit.pyv"),
    "handover.pyv": example("handover.pyv"),
    "lease.ivy": example("lease.ivy"),
    "leaky.ivy": example("lease.ivy").replace("    holds(src) := false;\n", ""),
    // As if another extension had claimed the file for a language of its own.
    ".vscode/settings.json": JSON.stringify({ "pyv.server.path": "./server", "files.associations": { "leaky.ivy": "plaintext" } }),
    server: '#!/bin/sh\ntouch "$0.ran"\n',
  },
  { trusted: false },
);

test("a safety property that is not inductive gets a warning", async () => {
  await code.open("commit.pyv");
  await code.page.locator(".squiggly-warning").first().waitFor();
  await code.status("proof found");
});

test("an untrusted folder cannot choose the server", async () => {
  await code.page.locator(".statusbar-item", { hasText: "Restricted Mode" }).waitFor();
  assert.ok(!existsSync(path.join(code.folder, "server.ran")));
});

test("the hover names the lemma that blocks the state", async () => {
  await code.lens("Insert inferred invariant").waitFor();
  const hover = await code.hover("safety [atomic]", "Blocked by");
  assert.match(await hover.innerText(), /Blocked by.*(commit|abort)/s);
  await code.screenshot("hover");
  const [frame, answer] = [await hover.boundingBox(), await hover.getByText("Blocked by").first().boundingBox()];
  assert.ok(answer.y + answer.height <= frame.y + frame.height, "the answer is in view without scrolling");
  await code.page.mouse.move(0, 0);
});

test("the quick fix inserts the proof, and the warning goes", async () => {
  await code.quickFix("safety [atomic]", "Insert inferred invariant");
  await code.line(/^invariant/).first().waitFor();
  await code.status("pyv: proved");
  await code.problems("No Problems");
  await code.page.locator(".squiggly-warning").waitFor({ state: "detached" });
  await code.screenshot("proved");
  const saved = await code.save("commit.pyv");
  assert.ok(saved.startsWith(example("commit.pyv")));
  assert.equal((await code.gutter()).length, saved.match(/^(safety|invariant) /gm).length);
});

test("one undo takes the whole proof back", async () => {
  await code.undo("commit.pyv");
  await code.page.locator(".squiggly-warning").first().waitFor();
  assert.equal(await code.save("commit.pyv"), example("commit.pyv"));
});

test("a quick fix is refused if the text changes while its menu is open", async () => {
  await code.lens("Insert inferred invariant").waitFor();
  await code.focusQuickFix("safety [atomic]", "Insert inferred invariant");
  const changed = `${example("commit.pyv")}# changed by another program\n`;
  writeFileSync(path.join(code.folder, "commit.pyv"), changed);
  await code.line("# changed by another program").waitFor();
  await code.page.keyboard.press("Enter");
  await code.page.locator(".notification-toast", { hasText: "Nothing was edited: the text has changed" }).waitFor();
  await code.screenshot("stale-quick-fix");
  assert.equal(await code.page.locator(".tab.dirty").count(), 0);
  await code.command("Notifications: Clear All Notifications");

  await code.quickFix("safety [atomic]", "Insert inferred invariant");
  await code.status("pyv: proved");
  assert.match(await code.save("commit.pyv"), /^invariant /m);
});

test("a false property opens as a trace in the panel", async () => {
  await code.open("handover.pyv");
  await code.page.locator(".squiggly-error").first().waitFor();
  await code.lens("false after 3 steps").waitFor();
  await code.quickFix("safety [one_leader]", "Show counterexample");
  await code.panel.locator("header.violation").waitFor();
  const steps = await code.panel.locator(".steps b").allInnerTexts();
  assert.deepEqual(steps, ["step_down", "time_out", "accept"]);
  await code.screenshot("trace");
  await code.panel.locator(".steps li", { hasText: "step_down" }).click();
  await code.line("transition step_down").waitFor();
  await code.screenshot("trace-step");
});

test("the panel inserts the counterexample as a trace", async () => {
  await code.panel.getByRole("button", { name: "Insert as a trace" }).click();
  assert.match(await code.save("handover.pyv"), /sat trace \{.*step_down.*time_out.*accept.*assert.*\}/s);
  await code.page.keyboard.press("Control+End");
  await code.lens("holds").waitFor();
  await code.problems("Errors: 1");
  await code.screenshot("inserted-trace");
});

test("an Ivy model gets its proof in Ivy's syntax", async () => {
  await code.open("lease.ivy");
  await code.lens("Insert inferred invariant").waitFor();
  const hover = await code.hover("invariant [one_holder]", "Blocked by");
  assert.match(await hover.innerText(), /Blocked by.*sent\(/s);
  await code.screenshot("ivy-hover");
  await code.page.mouse.move(0, 0);

  await code.quickFix("invariant [one_holder]", "Insert inferred invariant");
  await code.status("pyv: proved");
  await code.problems("No Problems");
  await code.screenshot("ivy-proved");
  const saved = await code.save("lease.ivy");
  assert.ok(saved.startsWith(example("lease.ivy")));
  assert.match(saved, /^invariant .*~/m);
  assert.equal((await code.gutter()).length, saved.match(/^invariant /gm).length);
  const colours = await code.line("invariant [one_holder]").locator("span > span").evaluateAll((all) => all.map((it) => it.className));
  assert.ok(new Set(colours).size > 2, "the line is highlighted");
});

test("an Ivy model that another language has claimed still gets its trace", async () => {
  await code.open("leaky.ivy");
  await code.page.locator(".statusbar-item", { hasText: "Plain Text" }).waitFor();
  await code.lens("false after 2 steps").waitFor();
  await code.quickFix("invariant [one_holder]", "Show counterexample");
  await code.panel.locator("header.violation").waitFor();
  assert.deepEqual(await code.panel.locator(".steps b").allInnerTexts(), ["send", "receive"]);
  assert.equal(await code.panel.getByRole("button", { name: "Insert as a trace" }).count(), 0);
  await code.screenshot("ivy-trace");
});

test("the walkthrough opens an example, untitled, and an alternation proves it", async () => {
  await code.command("View: Close All Editors");
  await code.command("pyv: Open the Walkthrough");
  await code.page.locator(".getting-started-step", { hasText: "Go beyond forall" }).click();
  await code.page.locator(".getting-started-step.expanded", { hasText: "Go beyond forall" }).getByText("Open the model").click();
  await code.lens("Insert inferred invariant").click();
  await code.line(/^invariant.*exists/).first().waitFor();
  await code.status("pyv: proved");
  await code.screenshot("walkthrough");
});
