// @ts-check
// Packs the bundles, the server, its Z3 and the licences into a .vsix for this platform.
// The server is target/release/pyv, or the binary named on the command line.
import { execFileSync } from "node:child_process";
import { cp, mkdir, readdir, readFile, writeFile } from "node:fs/promises";
import path from "node:path";
import { createVSIX } from "@vscode/vsce";
import { dist, extension, root } from "./bundle.mjs";

await cp(process.argv[2] ?? path.join(root, "target/release/pyv"), path.join(dist, "server/pyv"));
// The binary asks for the versioned name. The other file is the same library again.
const z3 = path.join(root, ".z3/lib");
for (const name of (await readdir(z3)).filter((name) => /\.\d/.test(name))) {
  await cp(path.join(z3, name), path.join(dist, "server", name));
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
const target = `${process.platform}-${process.arch}`;
await mkdir(path.join(root, "dist"), { recursive: true });
await createVSIX({
  cwd: extension,
  packagePath: path.join(root, `dist/pyv-${version}-${target}.vsix`),
  target,
  dependencies: false,
  allowMissingRepository: true,
  skipLicense: true,
});
