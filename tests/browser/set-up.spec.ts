import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, test } from "@playwright/test";

const acceptedNodes = (file: string) => JSON.parse(readFileSync(file, "utf8")).engines.node;

test("the Node versions accepted are Vite's, and others are refused with advice", () => {
  expect(acceptedNodes("package.json")).toBe(acceptedNodes("node_modules/vite/package.json"));
  const runAs = (version: string, script: string) => {
    const pretend = `Object.defineProperty(process.versions, "node", { value: "${version}" })`;
    const args = ["--input-type=module", "-e", `${pretend}; await import("./scripts/${script}")`];
    return spawnSync(process.execPath, args, { encoding: "utf8" });
  };
  for (const version of ["20.19.0", "20.20.2", "22.12.0", "23.0.0", "24.1.0"]) {
    expect(runAs(version, "node-version.js").status, version).toBe(0);
  }
  for (const version of ["18.20.0", "20.18.3", "21.7.3", "21.20.0", "22.0.0", "22.11.0"]) {
    const { status, stderr } = runAs(version, "packages.js");
    expect(status, version).toBe(1);
    expect(stderr).toContain("Install 20.19 or a later 20, or 22.12 or newer");
  }
});
