import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import * as path from "node:path";
import { after, test } from "node:test";

import { findBinary } from "../src/binary";

const home = mkdtempSync(path.join(tmpdir(), "cdi-"));
const around = {
  env: {},
  home,
  workspaceFolder: path.join(home, "shop"),
  bundled: path.join(home, "dist"),
};
after(() => {
  rmSync(home, { recursive: true });
});

function install(folder: string, mode = 0o755): string {
  const file = path.join(home, folder, "cdi-lint");
  mkdirSync(path.dirname(file), { recursive: true });
  writeFileSync(file, "", { mode });
  return file;
}

void test("PATH comes before Cargo's folder and the extension's, and only programs count", () => {
  assert.equal(findBinary("", around), undefined);

  const bundled = install("dist");
  assert.equal(findBinary("", around), bundled);

  const fromCargo = install(".cargo/bin");
  assert.equal(findBinary("", around), fromCargo);

  const files = [install("text", 0o644), install("bin")];
  const PATH = files.map((file) => path.dirname(file)).join(path.delimiter);
  assert.equal(findBinary("", { ...around, env: { PATH } }), files[1]);
});

void test("a configured path is expanded, and nothing else stands in for it", () => {
  const built = install("shop/target");
  assert.equal(findBinary("${workspaceFolder}/target/cdi-lint", around), built);
  assert.equal(findBinary("~/shop/target/cdi-lint", around), built);
  assert.equal(findBinary("target/cdi-lint", around), built);
  assert.equal(findBinary("missing/cdi-lint", around), undefined);
});
