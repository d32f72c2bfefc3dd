// The package fixrec-runtime is the folder dist/runtime. Its manifest is derived from fixrec's, so
// the two cannot differ in their version, entry points or add-on.
import fs from "node:fs";
import path from "node:path";

const FOLDER = "./dist/runtime/";

const README = `# fixrec-runtime

This package is the part of fixrec that a running program needs: what generated code calls, record
files and protocols. The compiler and the command are in the package \`fixrec\`, which is then only a
development dependency.

\`\`\`sh
npx fixrec generate schemas --out generated --runtime fixrec-runtime
\`\`\`

| Import                   | Holds                                                    |
| ------------------------ | -------------------------------------------------------- |
| \`fixrec-runtime\`         | Versions, protocols and \`RecordReader\`, for any platform |
| \`fixrec-runtime/node\`    | \`RecordFile\`, \`readArray\` and \`writeArray\`, for Node.js  |
| \`fixrec-runtime/codegen\` | What generated code calls                                |

Writing a file takes a lock through the optional dependency \`fs-native-extensions\`. A bundle cannot
hold that native add-on, so install it beside the bundle.

The manual is in the \`docs\` folder of \`fixrec\`, where \`deploying.md\` covers this package.
fixrec has the [MIT licence](LICENSE).
`;

const relocate = (file) => file.replace(FOLDER, "./");

/** The entries whose target, a path or a list of one path, lies in the runtime's folder. */
function runtimeEntries(targets) {
  return Object.fromEntries(
    Object.entries(targets)
      .filter(([, target]) => [target].flat()[0].startsWith(FOLDER))
      .map(([name, target]) => [
        name,
        Array.isArray(target) ? target.map(relocate) : relocate(target),
      ]),
  );
}

function manifestFrom(main) {
  return {
    name: "fixrec-runtime",
    version: main.version,
    description: "The runtime of fixrec, without its compiler: codecs, record files and protocols",
    keywords: main.keywords,
    license: main.license,
    // Node.js and bundlers read these two from the nearest manifest, so they also hold for fixrec.
    type: main.type,
    sideEffects: false,
    engines: main.engines,
    exports: { ...runtimeEntries(main.exports), "./package.json": "./package.json" },
    types: relocate(main.types),
    typesVersions: { "*": runtimeEntries(main.typesVersions["*"]) },
    optionalDependencies: {
      "fs-native-extensions": main.optionalDependencies["fs-native-extensions"],
    },
  };
}

/** The text of each file that dist/runtime needs beside the compiled code, by its name. */
export function runtimePackageFiles(root) {
  const read = (name) => fs.readFileSync(path.join(root, name), "utf8");
  const manifest = manifestFrom(JSON.parse(read("package.json")));
  return {
    "package.json": `${JSON.stringify(manifest, null, 2)}\n`,
    "README.md": README,
    LICENSE: read("LICENSE"),
  };
}
