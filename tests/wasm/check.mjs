// The generator as WebAssembly writes the same bytes as the command.
// Usage: node check.mjs MODULE.wasm MLCA
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const CORES = [
  "width = 32",
  "width = 200; min_cost = true; lang = 'vhdl'; testbench = true",
  "poly = 'x^32+x^22+x^2+x+1'; load = true; c_header = true",
  "poly = 'x^521+x^32+1'; kind = 'misr'",
  "rules = [10, 90, 150, 169, 150, 90, 20]; complete = true",
  "width = 24; channels = 8",
  "width = 64; kind = 'prng'; mix = 'strong'; lang = 'systemverilog'; dpi = true",
];

const [modulePath, command] = process.argv.slice(2);
const module = new WebAssembly.Module(readFileSync(modulePath));

// Whatever the module asks of its host, such as a clock or entropy, fails the check.
/** @type {Record<string, Record<string, () => never>>} */
const imports = {};
for (const { module: from, name } of WebAssembly.Module.imports(module)) {
  (imports[from] ??= {})[name] = () => assert.fail(`the generator called ${name}`);
}
const generator = /** @type {Record<string, (byte?: number) => number>} */ (
  new WebAssembly.Instance(module, imports).exports
);

/** @param {string} spec */
function generate(spec) {
  for (const byte of Buffer.from(spec)) generator.mlca_push(byte);
  const length = generator.mlca_generate();
  return Buffer.from(Array.from({ length }, () => generator.mlca_pop())).toString();
}

/** @param {string} spec */
function generateNatively(spec) {
  const folder = mkdtempSync(join(tmpdir(), "mlca-wasm-"));
  const out = join(folder, "out");
  try {
    writeFileSync(join(folder, "spec.toml"), spec);
    execFileSync(command, ["gen", join(folder, "spec.toml"), "-o", out]);
    return new Map(readdirSync(out).map((name) => [name, readFileSync(join(out, name), "utf8")]));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

for (const keys of CORES) {
  const spec = `version = 1; name = 'core'; ${keys}`.replaceAll("; ", "\n");
  const answer = generate(spec);
  const files = new Map([...answer.matchAll(/(.*?)\0(.*?)\0/gs)].map((it) => [it[1], it[2]]));
  assert.ok(files.size >= 2, answer);
  assert.deepEqual(files, generateNatively(spec));
  console.log(`same ${files.size} files: ${keys}`);
}
assert.match(generate("version = 1\nwidht = 8"), /unknown key `widht`/);
