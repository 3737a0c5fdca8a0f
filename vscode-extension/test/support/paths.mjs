// Where the tests find their inputs.
import { readFileSync } from "node:fs";
import path from "node:path";

export const extension = path.resolve(import.meta.dirname, "../..");
export const root = path.dirname(extension);

export const readJson = (...parts) => JSON.parse(readFileSync(path.join(...parts), "utf8"));
export const manifest = readJson(extension, "package.json");

/** One of the messages that the server's tests check too. */
export const sample = (name) => readJson(root, "server/lsp/samples", `${name}.json`);
export const example = (name) => readFileSync(path.join(root, "examples", name), "utf8");
