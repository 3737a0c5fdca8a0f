// @ts-check
// Packs the bundles, the server, its Z3 and the licences into a .vsix, in dist/ or in PYV_VSIX_FOLDER.
// scripts/contents.py chooses the platform and the server. A binary named on the command line takes its place.
import { execFileSync } from "node:child_process";
import { cp, mkdir, readFile, writeFile } from "node:fs/promises";
import path from "node:path";
import { createVSIX } from "@vscode/vsce";
import { dist, extension, root } from "./bundle.mjs";

/** @type {{platform: string, files: [string, ...string[]]}} */
const contents = JSON.parse(execFileSync("python3", [path.join(root, "scripts/contents.py")], { encoding: "utf8" }));
const [binary, ...libraries] = contents.files;
await cp(process.argv[2] ?? binary, path.join(dist, "server", path.basename(binary)));
for (const library of libraries) {
  await cp(library, path.join(dist, "server", path.basename(library)), { dereference: true });
}

for (const name of ["LICENSE-MIT", "LICENSE-APACHE"]) {
  await cp(path.join(root, name), path.join(dist, "licenses", name));
}
// Not the bundler's list of inputs: some packages come with their dependencies bundled in.
const tree = execFileSync("npm", ["ls", "--omit=dev", "--all", "--parseable"], { cwd: extension, encoding: "utf8" });
const [, ...packages] = tree.trim().split("\n");
const notices = execFileSync("python3", [path.join(root, "scripts/notices.py"), ...packages], { maxBuffer: Infinity });
await writeFile(path.join(dist, "licenses/THIRD-PARTY-NOTICES.txt"), notices);

const { version } = JSON.parse(await readFile(path.join(extension, "package.json"), "utf8"));
const target = contents.platform;
const folder = process.env.PYV_VSIX_FOLDER ?? path.join(root, "dist");
await mkdir(folder, { recursive: true });
await createVSIX({
  cwd: extension,
  packagePath: path.join(folder, `pyv-${version}-${target}.vsix`),
  target,
  dependencies: false,
  allowMissingRepository: true,
  skipLicense: true,
});
