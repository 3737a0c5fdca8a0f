// @ts-check
// Bundles the extension and its panel into dist/.
import { cp, rm } from "node:fs/promises";
import path from "node:path";
import { build } from "esbuild";

export const extension = path.dirname(import.meta.dirname);
export const root = path.dirname(extension);
export const dist = path.join(extension, "dist");

await rm(dist, { recursive: true, force: true });
/** @satisfies {import("esbuild").BuildOptions} */
const common = { absWorkingDir: extension, outdir: dist, bundle: true, minify: true, target: "es2022" };
await Promise.all([
  build({ ...common, entryPoints: ["src/extension.ts"], platform: "node", external: ["vscode"] }),
  build({ ...common, entryPoints: ["webview/panel.ts", "webview/panel.css"] }),
]);
await cp(path.join(root, "examples"), path.join(dist, "examples"), {
  recursive: true,
  filter: (source) => path.basename(source) !== "benchmark",
});
