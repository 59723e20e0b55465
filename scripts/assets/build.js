// Writes each library of package.json as one small module, with all their licences, into the folder that is named.
import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build, transform } from "esbuild";

const PERMITTED_LICENCES = ["MIT", "Apache-2.0"];
const MODULES = {
  "gantt.js": 'export { Gantt } from "dhtmlx-gantt";',
  "cytoscape.js": 'export { default } from "cytoscape";',
  "preact.js": `
    import { h } from "preact";
    import htm from "htm";
    export const html = htm.bind(h);
    export { render } from "preact";
    export { useEffect, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";`,
};
const [folder] = process.argv.slice(2);
const read = (...path) => readFileSync(join(...path), "utf8");

function licence(name) {
  const home = join("node_modules", name);
  const { version, license } = JSON.parse(read(home, "package.json"));
  if (!PERMITTED_LICENCES.includes(license)) throw new Error(`${name} ${version} is under ${license}; keep the last version.`);
  const file = readdirSync(home).find((each) => /^licen[cs]e/i.test(each));
  return `${name} ${version} (${license})\n\n${read(home, file).trim()}\n`;
}

for (const [file, contents] of Object.entries(MODULES)) {
  const stdin = { contents, resolveDir: "." };
  await build({ stdin, outfile: join(folder, file), bundle: true, minify: true, format: "esm", legalComments: "eof" });
}

// The chart's style asks another host for a font. Its icon font and its pictures are not shown here either.
const style = read("node_modules/dhtmlx-gantt/codebase/dhtmlxgantt.css")
  .replace(/@font-face\{[^}]*\}/g, "")
  .replace(/url\(data:image\/png[^)]*\)/g, "none");
writeFileSync(join(folder, "gantt.css"), (await transform(style, { loader: "css", minify: true })).code);

const names = Object.keys(JSON.parse(read("package.json")).dependencies);
writeFileSync(join(folder, "LICENSES.txt"), names.map(licence).join(`\n${"-".repeat(79)}\n\n`));
