// Working on a proof that inference has not finished, with the real server in a real VS Code.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { example, root } from "./support/paths.mjs";
import { GESTURE_MS, workbench } from "./support/workbench.mjs";

const WORN_KEY = readFileSync(path.join(root, "tests/fixtures/editor/worn_key.pyv"), "utf8");

const code = workbench({
  "worn_key.pyv": WORN_KEY,
  "box_office.pyv": example("box_office.pyv"),
  "handover.pyv": example("handover.pyv"),
  "failing.pyv": "mutable relation on\ninit on\nsafety on\ntheorem on\n",
  ".vscode/settings.json": JSON.stringify({ "pyv.workLimit": 1000, "pyv.threads": 1 }),
});

const button = (name) => code.panel.getByRole("button", { name, exact: true });
const row = (text) => code.page.locator('[id="workbench.view.extension.pyv"] .customview-tree .monaco-list-row', { hasText: text });
const atRest = (text) => code.page.locator('[id="pyv.pyv.status"]:not(:has(.codicon-loading))', { hasText: text });

/** Presses a row's button that inserts something. A click is lost if the tree is drawn again under it. */
function insertWith(text, action) {
  const target = row(text).first().getByRole("button", { name: action });
  return code.until(code.page.locator(".tab.dirty"), async () => {
    await code.until(target, () => row(text).first().hover());
    await target.click({ timeout: GESTURE_MS });
  });
}

test("a transition's lens opens the run that fires it", async () => {
  await code.open("handover.pyv");
  await code.page.keyboard.press("Control+g");
  await code.page.keyboard.type("30\n");
  await code.lens("fires after 1 step").click();
  await code.panel.locator("h1", { hasText: "fires after 1 step" }).waitFor();
  assert.equal((await code.panel.locator(".steps b").allInnerTexts()).length, 2);
  await code.screenshot("coverage");
});

test("the status item has no tick while a theorem fails", async () => {
  await code.open("failing.pyv");
  await code.status("1 problem");
  await code.page.locator('[id="pyv.pyv.status"] .codicon-warning').waitFor();
});

test("the hover and the panel lead with the open step, and link to the blocked one", async () => {
  await code.open("worn_key.pyv");
  await code.lens("Insert all proved lemmas").waitFor();
  const hover = await code.hover("safety [lasts]", "proved lemmas hold");
  assert.match(await hover.innerText(), /Open step: give_back.*What matters: holds\(guest0\)/s);
  await code.page.mouse.move(0, 0);

  await code.quickFix("safety [lasts]", "Show counterexample");
  await code.panel.locator(".ticks.marked").waitFor();
  assert.deepEqual(await code.panel.locator(".ticks.marked label").allInnerTexts(), ["holds(guest0)", "loans + 1 = 1000000000"]);
  await code.panel.getByText("(blocked)").click();
  await code.panel.getByText("holds(G) -> signed(G)").waitFor();
});

test("the Proof view shows what each claim needs, and inserts a lemma", async () => {
  await closePanel();
  await code.command("Focus on Proof View");
  await row("Open step: give_back").waitFor();
  await row(/^registered\s*proved with the inferred lemmas/).waitFor();
  await row("registered").locator(".monaco-tl-twistie").click();
  await row("under enter").click();
  await row("holds(G) -> signed(G)").nth(1).waitFor();
  await code.screenshot("proof-view");
  await insertWith("holds(G) -> signed(G)", "Insert Lemma");
  await code.line("invariant holds(G) -> signed(G)").waitFor();
  await row(/^registered\s*proved$/).waitFor();
});

test("all proved lemmas are inserted as one undo step, and leave only the open claim's warning", async () => {
  await code.undo("worn_key.pyv");
  await row(/^Claims\s*3/).waitFor();
  await row(/^mutex\s*proved with the inferred lemmas/).waitFor();
  await row(/^registered\s*proved with the inferred lemmas/).waitFor();
  await atRest("3 not proved yet").waitFor();
  await insertWith("Proved lemmas", "Insert All Proved Lemmas");
  await code.problems("Warnings: 1");
  assert.match(await code.save("worn_key.pyv"), /^invariant holds\(G\) -> signed\(G\)$/m);
  await code.undo("worn_key.pyv");
  assert.equal(await code.save("worn_key.pyv"), WORN_KEY);
});

test("blocking one open state after another finishes a proof that inference cannot", async () => {
  await code.open("box_office.pyv");
  await code.command("Focus on Proof View");
  for (let claims = 1; ; claims++) {
    await atRest(new RegExp(`${claims} not proved yet|proof found`)).waitFor();
    if (await atRest("proof found").count()) break;
    assert.ok(claims < 6, "a few conjectures are enough");
    if (claims === 1) await showHover();
    const open = row("Open step").first();
    await code.until(code.panel.locator(".open-state:not(:has(.blocking))"), () => open.click());
    await button("Block this state").click();
    await button("Insert as a conjecture").scrollIntoViewIfNeeded();
    await code.screenshot(`block-${claims}`);
    await button("Insert as a conjecture").click();
  }
  await closePanel();
  await code.lens("Insert inferred invariant").click();
  await code.status("pyv: proved");
  await code.screenshot("finished");
});

async function closePanel() {
  await code.command("View: Focus First Editor Group");
  await code.command("View: Close Editors in Other Groups");
}

async function showHover() {
  await closePanel();
  await code.hover("safety [books_balance]", "Open step");
  await code.screenshot("open-step");
  await code.page.mouse.move(0, 0);
}
