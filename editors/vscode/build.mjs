// Bundles the extension, or with `--tests` its tests, into dist/.

import { copyFile } from "node:fs/promises";
import { argv } from "node:process";

import { build } from "esbuild";

/** @type {import("esbuild").BuildOptions} */
const shared = { bundle: true, platform: "node", target: "node20", external: ["vscode"] };

if (argv.includes("--tests")) {
  await build({ ...shared, entryPoints: ["test/*.ts"], outdir: "dist/test" });
} else {
  await build({ ...shared, entryPoints: ["src/extension.ts"], outdir: "dist", minify: true });
  await copyFile("../beans.schema.json", "dist/beans.schema.json");
}
