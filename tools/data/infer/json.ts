// Finds the fields of JSON records, however they are nested.
import { describe, MAX_FIELDS } from "../../../runtime/internal/values.js";
import { InputError } from "../input-error.js";
import { type ImportOptions, MAX_TAIL_RECORD_TEXT, type TextInput } from "../import/contract.js";
import { BadJson, JsonNumber, parseJson } from "../import/json/parse.js";
import { forEachRecord } from "../import/json/records.js";
import { lineFault } from "../import/lines.js";
import { renamed } from "../import/names.js";
import { type Findings, type FoundField, type FoundType, textType } from "./findings.js";
import { fieldNames, standsFor } from "./names.js";
import { Scalars } from "./scalars.js";

/** A schema nests 64 levels, and an optional object or array takes two. */
const MAX_DEPTH = 31;
/** A record needs a field, so this one stands in an object that never has a key. */
const PLACEHOLDER: FoundField = {
  name: "unused",
  heading: "",
  type: { kind: "builtIn", spelling: "bool", isOptional: true },
};

type Kind = "an object" | "an array" | "a single value";

/** The places of one file share this state. */
interface Survey {
  readonly options: ImportOptions;
  readonly warn: (message: string) => void;
  readonly scalars: Scalars[];
  keyCount: number;
  /** This holds the field for each key that import would not pair unaided. */
  readonly columns: Map<string, string>;
  /** A key has one number wherever it stands, since `--column` gives it one name. */
  readonly keyNumbers: Map<string, number>;
}

/** A place stands for all values at one path, such as `lines[].price`. */
class Place {
  readonly #survey: Survey;
  readonly #path: string;
  readonly #depth: number;
  readonly #keys = new Map<string, Place>();
  #element: Place | undefined;
  #scalars: Scalars | undefined;
  #kind: Kind | undefined;
  /** The count leaves out nulls. */
  #count = 0;
  #itemCount = 0;

  constructor(survey: Survey, path: string, depth: number) {
    if (depth > MAX_DEPTH) throw new InputError(`values are nested over ${MAX_DEPTH} deep`);
    this.#survey = survey;
    this.#path = path;
    this.#depth = depth;
  }

  add(json: unknown): void {
    const text = json instanceof JsonNumber ? json.text : json;
    if (json === null || this.#survey.options.nullWords?.some((word) => word === text)) return;
    this.#count++;
    if (typeof json === "string") this.#addScalar(json, true);
    else if (typeof json === "boolean") this.#addScalar(String(json), false);
    else if (json instanceof JsonNumber) this.#addScalar(json.text, false);
    else if (Array.isArray(json)) this.#addArray(json);
    else this.#addObject(json as object);
  }

  fields(): FoundField[] {
    const { options, columns, keyNumbers } = this.#survey;
    const keys = [...this.#keys.keys()];
    const wanted = keys.map((key) => renamed(key, options.columns));
    const names = fieldNames(wanted, (index) => keyNumbers.get(keys[index]!)!);
    const fields = [...this.#keys].map(([heading, place], index) => ({
      name: names[index]!,
      heading,
      type: place.#type(heading, this.#count),
    }));
    const isPaired = standsFor(fields);
    for (const { name, heading } of fields.filter((_, index) => !isPaired[index]))
      columns.set(heading.trim().normalize(), name);
    return fields;
  }

  /** A place is optional if it had a value on fewer than all `occasions`. */
  #type(key: string, occasions: number): FoundType {
    const isOptional = this.#count < occasions;
    if (this.#element)
      return { kind: "list", element: this.#element.#type(key, this.#itemCount), isOptional };
    if (this.#kind === "an object") {
      const fields = this.#keys.size > 0 ? this.fields() : [PLACEHOLDER];
      return { kind: "record", fields, isOptional };
    }
    if (!this.#scalars) return { kind: "builtIn", spelling: "string(..)", isOptional };
    const spelling = this.#scalars.type(key);
    const caveat = this.#scalars.caveat(spelling === undefined);
    if (caveat) this.#survey.warn(`key ${describe(this.#path)}: ${caveat}`);
    if (spelling) return { kind: "builtIn", spelling, isOptional };
    return textType(this.#scalars.texts, [], isOptional);
  }

  #addScalar(text: string, isString: boolean): void {
    this.#expect("a single value");
    const { options, scalars } = this.#survey;
    if (!this.#scalars)
      scalars.push((this.#scalars = new Scalars({ ...options, lonePointIsDecimal: true })));
    if (/\p{Surrogate}/u.test(text))
      throw new InputError(`${describe(this.#path)} has half a character, which no string holds`);
    this.#scalars.add(text, isString ? "jsonString" : "jsonLiteral");
  }

  #addArray(items: readonly unknown[]): void {
    this.#expect("an array");
    this.#element ??= new Place(this.#survey, `${this.#path}[]`, this.#depth + 1);
    this.#itemCount += items.length;
    for (const item of items) this.#element.add(item);
  }

  #addObject(object: object): void {
    this.#expect("an object");
    for (const [key, value] of Object.entries(object))
      (this.#keys.get(key) ?? this.#addKey(key)).add(value);
  }

  #addKey(key: string): Place {
    // A record's limit, taken for the whole file, keeps memory small.
    if (++this.#survey.keyCount > MAX_FIELDS)
      throw new InputError(
        `there are over ${MAX_FIELDS} different keys; if keys such as ${describe(key)} are data, write them as values in an array`,
      );
    const { keyNumbers } = this.#survey;
    if (!keyNumbers.has(key)) keyNumbers.set(key, keyNumbers.size + 1);
    const path = this.#depth === 0 ? key : `${this.#path}.${key}`;
    const place = new Place(this.#survey, path, this.#depth + 1);
    this.#keys.set(key, place);
    return place;
  }

  #expect(kind: Kind): void {
    if ((this.#kind ??= kind) === kind) return;
    throw new InputError(
      `${describe(this.#path)} is ${kind} here and ${this.#kind} earlier, and no type holds both`,
    );
  }
}

export async function surveyJson(
  input: TextInput,
  options: ImportOptions,
  warn: (message: string) => void,
): Promise<Findings> {
  const survey: Survey = {
    options,
    warn,
    scalars: [],
    keyCount: 0,
    columns: new Map(),
    keyNumbers: new Map(),
  };
  const root = new Place(survey, "", 0);
  const pass = (): Promise<void> =>
    forEachRecord(input, MAX_TAIL_RECORD_TEXT, ({ text, line }) => {
      try {
        root.add(parseJson(text));
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        const linesDown = error instanceof BadJson ? error.linesDown : 0;
        throw lineFault(input.name, line + linesDown, error.message);
      }
    });
  await pass();
  if (Scalars.reopen(survey.scalars)) await pass();
  return { fields: root.fields(), needs: { columns: survey.columns } };
}
