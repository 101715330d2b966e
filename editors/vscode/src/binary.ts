// Finds `cdi-lint`. Nothing here needs VS Code, so that it can be tested without it.

import { accessSync, constants, statSync } from "node:fs";
import * as path from "node:path";

export interface Surroundings {
  env: NodeJS.ProcessEnv;
  home: string;
  workspaceFolder: string | undefined;
  /** The folder in which a package for one platform has its own binary. */
  bundled: string;
}

/** The binary that `configured` names or, when it is empty, the installed one. */
export function findBinary(configured: string, around: Surroundings): string | undefined {
  const wanted = expand(configured === "" ? "cdi-lint" : configured, around);
  const isBareName = path.basename(wanted) === wanted;
  const folders = isBareName ? searchPath(around) : [around.workspaceFolder ?? around.home];
  const suffixes = process.platform === "win32" ? [".exe", ""] : [""];

  return folders
    .flatMap((folder) => suffixes.map((suffix) => path.resolve(folder, wanted + suffix)))
    .find(isExecutable);
}

function expand(configured: string, { home, workspaceFolder }: Surroundings): string {
  return configured
    .replace(/^~(?=[/\\])/, () => home)
    .replace(/^\$\{workspaceFolder\}/, () => workspaceFolder ?? home);
}

/**
 * An editor started from a desktop often lacks Cargo's folder on its `PATH`. Our own binary comes
 * last, so that the editor agrees with the command line.
 */
function searchPath({ env, home, bundled }: Surroundings): string[] {
  const onPath = (env.PATH ?? "").split(path.delimiter).filter((it) => path.isAbsolute(it));
  return [...onPath, path.join(env.CARGO_HOME ?? path.join(home, ".cargo"), "bin"), bundled];
}

function isExecutable(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}
