// Bundles the extension, or with `--tests` its tests, into dist/. The binary that CDI_SERVER names
// goes along.

import { copyFile, rm } from "node:fs/promises";
import { basename } from "node:path";
import { argv, env } from "node:process";

import { build } from "esbuild";

/** @type {import("esbuild").BuildOptions} */
const shared = { bundle: true, platform: "node", target: "node20", external: ["vscode"] };

if (argv.includes("--tests")) {
  await build({ ...shared, entryPoints: ["test/*.ts"], outdir: "dist/test" });
} else {
  await rm("dist", { recursive: true, force: true });
  await build({ ...shared, entryPoints: ["src/extension.ts"], outdir: "dist", minify: true });
  await copyFile("../beans.schema.json", "dist/beans.schema.json");
  if (env.CDI_SERVER !== undefined) {
    await copyFile(env.CDI_SERVER, `dist/${basename(env.CDI_SERVER)}`);
  }
}
