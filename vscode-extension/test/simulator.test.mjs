// The simulator, the evaluator and the panel's views, with the real server in a real VS Code.
import assert from "node:assert/strict";
import { test } from "node:test";
import { example } from "./support/paths.mjs";
import { workbench } from "./support/workbench.mjs";

const code = workbench({
  "handover.pyv": example("handover.pyv"),
  "twin.pyv": example("handover.pyv"),
  "typing.pyv": "sort node\nmutable relation ready(node)\nmutable relation ready_twice(node)\n",
});

const button = (name) => code.panel.getByRole("button", { name, exact: true });
const runOf = (steps) => code.panel.locator("h1", { hasText: `A run of ${steps} step` }).waitFor();

/** Takes the first step that a transition offers, which makes the run this long. */
async function take(transition, length) {
  await code.panel.locator(".next h2", { hasText: `state ${length - 1}` }).waitFor();
  await code.panel.locator(`.next button[aria-label^="${transition}("]`).first().click();
  await runOf(length);
}

async function enter(label, text) {
  await code.panel.getByLabel(label, { exact: true }).fill(text);
  await code.page.keyboard.press("Enter");
}

async function showCounterexample(name) {
  await code.open(name);
  // Not the lens: VS Code shows the last ones of a file that it reopens before the server has answered.
  await code.status("1 false");
  await code.command("pyv: Show Counterexample");
  await code.panel.locator("header.violation").waitFor();
}

test("the simulator lists the steps, names a guard that fails, and goes back", async () => {
  await code.open("handover.pyv");
  await code.lens("false after 3 steps").waitFor();
  await code.command("pyv: Simulate the Model");
  await runOf(0);
  assert.match(await code.panel.locator(".next .disabled").first().innerText(), /accept.*The guard offer\(from, to\) is false/s);
  await take("step_down", 1);
  await take("accept", 2);
  await button("Back").click();
  await runOf(1);
  await take("time_out", 2);
  await code.screenshot("simulator");
  await take("accept", 3);
  await code.panel.locator(".claims li", { hasText: "✗ false one_leader" }).waitFor();
});

test("a bad size gets a message, and the run is kept through it and through a good one", async () => {
  await enter("Size of server", "0");
  await code.panel.locator(".message", { hasText: "The size of server must be a whole number" }).waitFor();
  await enter("Size of server", "4");
  await code.panel.locator(".node", { hasText: "server3" }).waitFor();
  assert.deepEqual(await code.panel.locator(".steps b").allInnerTexts(), ["step_down", "time_out", "accept"]);
});

test("the evaluator gives a formula's value in each state, and says what is wrong with a bad one", async () => {
  await enter("Formula", "exists S. waiting(S)");
  await code.panel.locator(".steps .value").first().waitFor();
  const values = await code.panel.locator(".steps .value").allTextContents();
  assert.match(values.join("; "), /^✗ false; ✓ true S = server\d; ✗ false; ✗ false$/);

  await enter("Formula", "wating(S)");
  await code.panel.locator(".evaluator .problem", { hasText: "wating" }).waitFor();
  assert.equal(await code.panel.locator(".steps .value").count(), 0);
  assert.equal(await code.panel.locator(".steps b").count(), 3);
  await enter("Formula", "");
});

test("the run is inserted as a trace, which holds", async () => {
  await button("Insert as a trace").click();
  assert.match(await code.save("handover.pyv"), /sat trace \{\n {2}step_down.*\n {2}time_out.*\n {2}accept.*\n {2}assert !one_leader\n\}/);
  await code.page.keyboard.press("Control+End");
  await code.lens("holds").waitFor();
});

test("the run follows an edit of the model", async () => {
  await code.page.keyboard.insertText("invariant [calm] !waiting(S)\n");
  await code.panel.locator(".steps .broken", { hasText: "calm" }).waitFor();
  await runOf(3);
  await code.save("handover.pyv");
});

test("a counterexample names its conjunct, and its graph starts with that and can be zoomed", async () => {
  const { panel, page } = code;
  await showCounterexample("twin.pyv");
  assert.match(await panel.locator("header .violated").innerText(), /leads\(S1\) & leads\(S2\) -> S1 = S2\s+is false in state 3 for S1 = server\d, S2 = server\d/);
  await enter("Formula", "!offer(A, B)");
  await panel.locator(".steps .value", { hasText: "✗ false A = server" }).first().waitFor();
  await panel.locator(".steps li", { hasText: "time_out" }).click();
  await panel.locator(".evaluator .result", { hasText: /false in state 2 for A = server\d, B = server\d, since offer/ }).waitFor();
  await code.screenshot("evaluator");
  assert.equal(await panel.locator(".edge").count(), 0);
  await button("Show everything").click();
  await panel.locator(".edge", { hasText: "offer" }).waitFor({ state: "attached" });

  const transform = (part) => panel.locator(`.canvas[style*="${part}"]`);
  await button("Zoom in").click();
  await transform("scale(1.").waitFor();
  await panel.locator(".frame").hover();
  const { x, y, width, height } = await panel.locator(".frame").boundingBox();
  await page.mouse.down();
  await page.mouse.move(x + width / 4, y + height / 2, { steps: 4 });
  await page.mouse.up();
  await transform("translate(-").waitFor();
  await button("Fit").click();
  await transform("scale(1) translate(0px, 0px)").waitFor();
});

test("a hidden symbol is gone from the panel, and is remembered for its model alone", async () => {
  const mentions = code.panel.locator(".steps, main").filter({ hasText: "waiting" });
  await code.panel.locator("summary", { hasText: "Symbols" }).click();
  await code.panel.getByRole("checkbox", { name: "waiting" }).uncheck();
  await code.panel.locator("summary", { hasText: "hidden: waiting" }).waitFor();
  assert.equal(await mentions.count(), 0);

  await code.open("handover.pyv");
  await code.command("pyv: Simulate the Model");
  await runOf(0);
  await mentions.waitFor();
  await showCounterexample("twin.pyv");
  await code.panel.locator("summary", { hasText: "hidden: waiting" }).waitFor();
  assert.equal(await mentions.count(), 0);
});

test("the simulator starts from a state of a counterexample, and runs at random", async () => {
  await code.panel.locator(".steps li", { hasText: "step_down" }).click();
  await button("Simulate from here").click();
  await runOf(1);
  await button("Random step").click();
  await runOf(2);
});

test("Enter after a complete name starts a new line, and Tab completes", async () => {
  const { keyboard } = code.page;
  const offered = code.page.locator(".suggest-widget.visible .monaco-list-row", { hasText: "ready_twice" });
  const suggest = () => code.until(offered, () => keyboard.press("Control+Space"));
  await code.open("typing.pyv");
  await keyboard.type("transition go modifies ready");
  await suggest();
  await keyboard.press("Enter");
  await keyboard.type(", ready_t");
  await suggest();
  await keyboard.press("Tab");
  await code.line(/^\s*,\sready_twice/).waitFor();
  assert.match(await code.save("typing.pyv"), /modifies ready\n\s*, ready_twice/);
});
