// Usage: node bundle.js FOLDER
// Bundles the console with the packages installed in FOLDER, and writes it as FOLDER/assets.c.
import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, extname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

/** @type {Record<string, string>} */
const CONTENT_TYPES = {
  ".css": "text/css; charset=utf-8",
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".svg": "image/svg+xml",
  ".txt": "text/plain; charset=utf-8",
};

const source = dirname(fileURLToPath(import.meta.url));
const folder = resolve(process.argv[2]);

/** @type {typeof import("esbuild")} */
const esbuild = createRequire(join(folder, "package.json"))("esbuild");

const { outputFiles, metafile } = await esbuild.build({
  absWorkingDir: folder,
  entryPoints: [
    { in: join(source, "src/main.js"), out: "console" },
    { in: join(source, "styles/console.css"), out: "console" },
  ],
  nodePaths: [join(folder, "node_modules")],
  outdir: folder,
  bundle: true,
  minify: true,
  format: "esm",
  metafile: true,
  write: false,
});

/** The licences of the bundled packages, which ask to be passed on with their code. */
function licences() {
  const homes = Object.keys(metafile.inputs).flatMap(
    (path) => path.match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? [],
  );
  return [...new Set(homes)]
    .sort()
    .map(
      (home) =>
        `${home.split("node_modules/").at(-1)}\n\n${readFileSync(join(folder, home, "LICENSE"), "utf8")}`,
    )
    .join("\n\n");
}

/** @type {[string, Uint8Array][]} */
const assets = [
  ["index.html", readFileSync(join(source, "index.html"))],
  ["icon.svg", readFileSync(join(source, "icon.svg"))],
  ["licenses.txt", Buffer.from(licences())],
];
outputFiles.forEach(({ path, contents }) => assets.push([basename(path), contents]));

/** @param {Uint8Array} bytes */
function stringLiteral(bytes) {
  const escape = (/** @type {string} */ byte) =>
    `\\${byte.charCodeAt(0).toString(8).padStart(3, "0")}`;
  return `"${Buffer.from(bytes)
    .toString("latin1")
    .replace(/[^ -~]|["\\?]/g, escape)}"`;
}

const entries = assets.map(([name, bytes]) => {
  const tag = createHash("sha256").update(bytes).digest("hex").slice(0, 16);
  return `    {"${name}", "${CONTENT_TYPES[extname(name)]}", "${tag}", SLICE_INIT(${stringLiteral(bytes)})},\n`;
});
writeFileSync(join(folder, "licenses.txt"), licences());
writeFileSync(
  join(folder, "assets.c"),
  `#include "proxy/web/asset.h"\n\nconst Asset assets[] = {\n${entries.join("")}    {0},\n};\n`,
);
