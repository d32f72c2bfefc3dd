// The classes in `support/` are the same for every schema. They are written in the package `fixrec`,
// and are copied to a package of that name below the user's. Only `Codec` is nested in a generated
// class instead, so that records and unions compile without that package.
import path from "node:path";
import type { EmitOptions, OutputFile } from "../back-end.js";
import { readSupport, SUPPORT_BANNER } from "../common/support.js";
import { packageFolder } from "../paths.js";

/** The classes that every protocol needs. */
export const PEER_CLASSES = [
  "CallFrame",
  "FrameType",
  "Hello",
  "Peer",
  "PeerException",
  "Protocol",
];

/** `RecordFile`, and the classes that it needs. */
export const FILE_CLASSES = [
  "RecordFile",
  "Checksum",
  "Compression",
  "Descriptor",
  "Directory",
  "Header",
  "Journal",
  "NewFile",
  "PackedSlots",
  "PlainSlots",
  "RecordFileException",
  "RecordType",
  "Slots",
  "SlotWriter",
  "StoredLayout",
  "Uninterruptible",
];

/** Gives a support class as a member of a generated class, and the imports that it needs. */
export function nestedSupport(className: string): { imports: string[]; lines: string[] } {
  const text = readSupport("java", `${className}.java`);
  const code = text.slice(text.indexOf("/**")).replace(/^public /m, "public static ");
  return { imports: text.match(/(?<=^import ).+(?=;$)/gm) ?? [], lines: code.trim().split("\n") };
}

/** Where one run puts the support classes. */
export class SupportPackage {
  /** The package's qualified name. */
  readonly name: string;
  /** The last part of the name, which no class beside the package may have. */
  readonly simpleName: string;
  readonly #folder: string;

  constructor(options: EmitOptions, classNames: readonly string[]) {
    let simpleName = "fixrec";
    while (classNames.includes(simpleName)) simpleName += "_";
    this.simpleName = simpleName;
    this.name = options.package === undefined ? simpleName : `${options.package}.${simpleName}`;
    this.#folder = path.join(packageFolder(options), simpleName);
  }

  /** A class in this file would have the package's own name, which Java does not allow. */
  get rivalPath(): string {
    return `${this.#folder}.java`;
  }

  pathOf(className: string): string {
    return path.join(this.#folder, `${className}.java`);
  }

  fileOf(className: string): OutputFile {
    const code = readSupport("java", `${className}.java`).replace(
      /^(package|import static) fixrec\b/gm,
      `$1 ${this.name}`,
    );
    return { path: this.pathOf(className), text: `// ${SUPPORT_BANNER}\n\n${code}` };
  }
}
