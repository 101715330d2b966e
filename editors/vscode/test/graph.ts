import assert from "node:assert/strict";
import * as path from "node:path";
import { test } from "node:test";

import { confine, errorPage } from "../src/page";
import { commandLineFlags } from "../src/settings";

void test("settings become flags", () => {
  const settings = {
    profile: "staging",
    features: ["sql"],
    allFeatures: false,
    noDefaultFeatures: true,
    target: "",
    locked: true,
    tests: false,
    descriptors: ["ops.toml"],
  };
  assert.deepEqual(commandLineFlags(settings, "/shop"), [
    "--profile=staging",
    "--features=sql",
    "--no-default-features",
    "--locked",
    `--descriptor=${path.resolve("/shop/ops.toml")}`,
  ]);
});

void test("the policy comes before anything that could load", () => {
  assert.match(confine("<!DOCTYPE html><script></script>"), /^<!DOCTYPE html><meta http-equiv/);
});

void test("an error message stays text", () => {
  assert.match(errorPage("Vec<T> & co"), /Vec&lt;T> &amp; co/);
});
