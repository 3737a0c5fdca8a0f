// The parts of the extension that need no editor.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { test } from "node:test";
import { build } from "esbuild";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";
import { extension, manifest, readJson, root, sample } from "./support/paths.mjs";

async function load(file) {
  const { outputFiles } = await build({ entryPoints: [path.join(extension, file)], bundle: true, format: "esm", write: false });
  return import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);
}
const { pictures } = await load("webview/picture.ts");
const { factText, isReadBy } = await load("webview/changes.ts");
const { aboutViolation } = await load("webview/narrow.ts");
const { layOut } = await load("webview/layout.ts");

/** One state, in which the immutable relation `r` holds of these tuples of one-letter elements. */
function traceOf(elements, tuples) {
  return {
    sorts: [{ name: "s", elements: [...elements] }],
    symbols: [{ name: "r", arguments: [...tuples[0]].map(() => "s"), result: "bool", mutable: false }],
    immutable: tuples.map((tuple) => ({ symbol: "r", arguments: [...tuple], value: null })),
    states: [{ facts: [] }],
  };
}
const edgesOf = (trace) => pictures(trace)[0].edges.map(({ from, to }) => JSON.parse(from)[1] + JSON.parse(to)[1]);

test("an order is drawn as a chain, and other relations in full", () => {
  assert.deepEqual(edgesOf(traceOf("abc", ["aa", "ab", "ac", "bb", "bc", "cc"])), ["ab", "bc"]);
  assert.deepEqual(edgesOf(traceOf("abc", ["ab", "ac", "bc"])), ["ab", "ac", "bc"]);
  assert.deepEqual(edgesOf(traceOf("ab", ["aa", "ab", "ba", "bb"])), ["ab", "ba"]);
});

test("a fact about three elements is a label of the first", () => {
  const [{ edges, labels }] = pictures(traceOf("ab", ["aba"]));
  assert.deepEqual([edges, labels.map(({ node, text }) => [JSON.parse(node)[1], text])], [[], [["a", "r(·, b, a)"]]]);
});

test("what bears on a violation is its symbols at its elements", () => {
  const whole = sample("trace-violation");
  whole.sorts[0].elements.push("node2");
  whole.states[2].facts.push({ symbol: "holds", arguments: ["node2"], value: null });
  const { sorts, states } = aboutViolation(whole);
  assert.deepEqual(sorts[0].elements, ["node0", "node1"]);
  assert.deepEqual(states[2].facts.map(factText), ["holds(node0)", "holds(node1)"]);
});

test("a formula reads a fact only by its whole name", () => {
  const formulas = ["!a.held(node1,node10)", "cache(core0) != memory"];
  const reads = (symbol, ...elements) => isReadBy(formulas, { symbol, arguments: elements, value: null });
  assert.ok(reads("a.held", "node1", "node10") && reads("cache", "core0") && reads("memory"));
  assert.ok(!reads("held", "node1", "node10") && !reads("a.held", "node1", "node1") && !reads("cache") && !reads("memo"));
});

test("a dense graph is laid out, and a huge one is left out", () => {
  const complete = (elements) => traceOf(elements, [...elements].flatMap((a) => [...elements].map((b) => a + b)));
  const [dense, huge] = [complete("abcd"), complete("abcdefghijklmn")];
  assert.equal(layOut(dense, pictures(dense)).routes.size, 12);
  assert.equal(layOut(huge, pictures(huge)), undefined);
});

test("the graph marks what a step changed", () => {
  const { labels } = pictures(sample("trace-violation"))[1];
  const changed = labels.filter(({ change }) => change !== "same").map(({ text, change }) => `${change} ${text}`);
  assert.deepEqual(changed, ["removed granted", "added holds"]);
});

test("the manifest has the server's version and default settings", () => {
  assert.equal(manifest.version, /^version = "(.*)"/m.exec(readFileSync(path.join(root, "Cargo.toml"), "utf8"))[1]);
  const flatten = (name, value) =>
    typeof value === "object" ? Object.entries(value).flatMap(([key, part]) => flatten(`${name}.${key}`, part)) : [[name, value]];
  for (const [name, value] of flatten("pyv", sample("settings"))) {
    assert.equal(manifest.contributes.configuration.properties[name].default, value, name);
  }
});

test("highlighting tells the parts of a model apart", async () => {
  await oniguruma.loadWASM(readFileSync(createRequire(import.meta.url).resolve("vscode-oniguruma/release/onig.wasm")));
  const loadGrammar = async () => readJson(extension, "syntaxes/pyv.tmLanguage.json");
  const grammar = await new textmate.Registry({ onigLib: Promise.resolve(oniguruma), loadGrammar }).loadGrammar("source.pyv");
  for (const [line, token, scope] of [
    ["sort node # sort x", "# sort x", "comment.line.number-sign"],
    ["sort node @no_print", "@no_print", "entity.other.attribute-name"],
    ["transition go(n: node)", "go", "entity.name.function"],
    ["transition go(n: node)", "node", "entity.name.type"],
    ["function f(node): value", "value", "entity.name.type"],
    ["derived relation d(node): r(N)", "r", "entity.name.function"],
    ["safety [mutex] r(N1)", "mutex", "entity.name.function"],
    ["invariant initial'(N1) <-> x", "initial", "entity.name.function"],
    ["invariant r(N1) <-> x", "N1", "variable.other"],
    ["invariant r(N1) <-> x", "<->", "keyword.operator"],
    ["axiom exists N. r(N)", "exists", "keyword.control"],
  ]) {
    const found = grammar.tokenizeLine(line, null).tokens.find((at) => line.slice(at.startIndex, at.endIndex) === token);
    assert.equal(found?.scopes.at(-1), `${scope}.pyv`, `${token} in ${line}`);
  }
});
