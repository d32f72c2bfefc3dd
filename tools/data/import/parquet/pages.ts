// This module reads a leaf's values in one row group, with one page unpacked at a time. The library
// decodes the pages. Its own row reader is not used, since that holds a whole row group as objects,
// rounds decimals and ignores checksums.
import zlib from "node:zlib";
import type {
  ColumnChunk,
  ColumnMetaData,
  Compressors,
  DataReader,
  PageHeader,
  ParquetType,
} from "hyparquet";
import { decompressLz4, decompressLz4Raw, decompressZstd } from "hyparquet-compressors";
import { parquetHeader } from "hyparquet/src/column.js";
import { DEFAULT_PARSERS } from "hyparquet/src/convert.js";
import { decompressPage, readDataPage, readDataPageV2 } from "hyparquet/src/datapage.js";
import { readRleBitPackedHybrid } from "hyparquet/src/encoding.js";
import { readPlain } from "hyparquet/src/plain.js";
import { viewOn } from "../../../../runtime/internal/files.js";
import { describe } from "../../../../runtime/internal/values.js";
import type { InputFile } from "../input-file.js";
import type { Leaf } from "./columns.js";
import { ENCRYPTED, unreadable, Unsupported } from "./footer.js";

/** The library has Snappy built in. Node's gzip also checks the page's checksum. */
const COMPRESSORS: Compressors = {
  GZIP: (bytes, length) => zlib.gunzipSync(bytes, { maxOutputLength: length + 1 }),
  BROTLI: (bytes, length) => zlib.brotliDecompressSync(bytes, { maxOutputLength: length + 1 }),
  ZSTD: (bytes) => decompressZstd(bytes),
  LZ4: decompressLz4,
  LZ4_RAW: decompressLz4Raw,
};

/** The library trusts a page, so damage shows as a value that is absent or of another type. */
const VALUE_TYPES: Readonly<Record<ParquetType, string>> = {
  BOOLEAN: "boolean",
  INT32: "number",
  INT64: "bigint",
  INT96: "bigint",
  FLOAT: "number",
  DOUBLE: "number",
  BYTE_ARRAY: "object",
  FIXED_LEN_BYTE_ARRAY: "object",
};

type Decoder = Parameters<typeof readDataPage>[2];

/** A cursor stands on one entry of a leaf, or after the last one, where both levels are 0. */
export class LeafCursor {
  definition = 0;
  repetition = 0;
  readonly #fault: (error: unknown) => Error;
  readonly #leaf: Leaf;
  readonly #chunk: ColumnMetaData;
  readonly #reader: DataReader;
  readonly #decoder: Decoder;
  readonly #valueType: string;
  #dictionary: ArrayLike<unknown> = [];
  /** The levels are empty where all entries of the page have the usual one. */
  #definitions: readonly number[] = [];
  #repetitions: readonly number[] = [];
  #values: ArrayLike<unknown> = [];
  #entry = 0;
  #value = 0;
  #entriesInPage = 0;
  #entriesAfterPage: number;

  private constructor(
    leaf: Leaf,
    chunk: ColumnMetaData,
    bytes: Uint8Array,
    fault: (error: unknown) => Error,
  ) {
    const { element, schemaPath } = leaf;
    const { type, codec, path_in_schema: pathInSchema } = chunk;
    this.#fault = fault;
    this.#leaf = leaf;
    this.#chunk = chunk;
    this.#valueType = VALUE_TYPES[type];
    this.#reader = { view: viewOn(bytes), offset: 0 };
    const tools = { parsers: DEFAULT_PARSERS, compressors: COMPRESSORS };
    this.#decoder = { type, codec, pathInSchema, element, schemaPath, ...tools };
    this.#entriesAfterPage = Number(chunk.num_values);
    this.#settle();
  }

  /** Every error of the cursor names the column and `rows`, which says where the row group is. */
  static async open(
    file: InputFile,
    leaf: Leaf,
    chunks: readonly ColumnChunk[],
    rows: string,
  ): Promise<LeafCursor> {
    const path = leaf.schemaPath.at(-1)!.path.join(".");
    const fault = (error: unknown): Error =>
      unreadable(file.name, `column ${describe(path)} in ${rows}`, error);
    let chunk: ColumnMetaData, start: number, length: number;
    try {
      chunk = checkedChunk(chunks[leaf.index], leaf, path);
      // Some writers give 0 for a dictionary that is absent.
      start = Number(chunk.dictionary_page_offset || chunk.data_page_offset);
      length = Number(chunk.total_compressed_size);
      const isInFile = start >= 0 && length >= 0 && start + length <= file.size;
      if (!isInFile) throw new Error("the footer places it outside the file");
    } catch (error) {
      throw fault(error);
    }
    return new LeafCursor(leaf, chunk, await file.read(start, length), fault);
  }

  /** Gives the entry's value, and moves on. */
  take(): unknown {
    this.#expect(this.#leaf.definition);
    const value = this.#values[this.#value++];
    if (typeof value !== this.#valueType)
      throw this.#fault(new Error("a page lacks one of its values"));
    this.#entry++;
    this.#settle();
    return value;
  }

  /** Moves past an entry without a value, which the leaf's siblings show to have this level. */
  skip(definition: number): void {
    this.#expect(definition);
    this.#entry++;
    this.#settle();
  }

  checkIsUsedUp(): void {
    if (this.#entry === this.#entriesInPage) return;
    throw this.#fault(new Error("it has more rows than the footer counts"));
  }

  #expect(definition: number): void {
    if (this.#entry === this.#entriesInPage)
      throw this.#fault(new Error("it has fewer rows than the footer counts"));
    if (this.definition !== definition)
      throw this.#fault(new Error("its nulls and lists do not fit the schema"));
  }

  #settle(): void {
    try {
      while (this.#entry === this.#entriesInPage && this.#entriesAfterPage > 0) this.#readPage();
    } catch (error) {
      throw this.#fault(error);
    }
    const isOnEntry = this.#entry < this.#entriesInPage;
    this.definition = isOnEntry ? (this.#definitions[this.#entry] ?? this.#leaf.definition) : 0;
    this.repetition = isOnEntry ? (this.#repetitions[this.#entry] ?? 0) : 0;
  }

  #readPage(): void {
    const header = parquetHeader(this.#reader);
    const bytes = this.#pageBytes(header);
    const { type, codec, element } = this.#decoder;
    const unpacked = (): Uint8Array =>
      decompressPage(bytes, header.uncompressed_page_size, codec, COMPRESSORS);
    if (header.type === "INDEX_PAGE") return;
    if (header.type === "DICTIONARY_PAGE") {
      const reader = { view: viewOn(unpacked()), offset: 0 };
      const { num_values: count } = header.dictionary_page_header!;
      if (count > reader.view.byteLength * 8) throw new Error("a dictionary has a wrong count");
      this.#dictionary = readPlain(reader, type, count, element.type_length);
      return;
    }
    const { num_values: count, encoding } = (header.data_page_header ??
      header.data_page_header_v2)!;
    if (!(count >= 0 && count <= this.#entriesAfterPage))
      throw new Error("a page has more values than the footer counts");
    const page = header.data_page_header
      ? readDataPage(unpacked(), header.data_page_header, this.#decoder)
      : readDataPageV2(bytes, withCountedNulls(header, bytes, this.#leaf), this.#decoder);
    const stored: ArrayLike<unknown> = page.dataPage;
    this.#values = encoding.endsWith("_DICTIONARY")
      ? Array.from(stored, (index) => this.#dictionary[index as number])
      : stored;
    this.#definitions = page.definitionLevels ?? [];
    this.#repetitions = page.repetitionLevels;
    this.#entry = this.#value = 0;
    this.#entriesInPage = count;
    this.#entriesAfterPage -= count;
  }

  #pageBytes({
    compressed_page_size: length,
    uncompressed_page_size,
    crc,
  }: PageHeader): Uint8Array {
    const { view, offset } = this.#reader;
    const fits = length >= 0 && offset + length <= view.byteLength;
    if (!fits || uncompressed_page_size > this.#chunk.total_uncompressed_size)
      throw new Error("a page is larger than its column");
    const bytes = new Uint8Array(view.buffer, view.byteOffset + offset, length);
    if (crc !== undefined && zlib.crc32(bytes) !== crc >>> 0)
      throw new Error("a page does not match its checksum");
    this.#reader.offset += length;
    return bytes;
  }
}

/** Arrow leaves empty lists out of a page's count of nulls, from which the library counts the values. */
function withCountedNulls(header: PageHeader, bytes: Uint8Array, leaf: Leaf): PageHeader {
  const page = header.data_page_header_v2!;
  if (page.repetition_levels_byte_length === 0) return header;
  const levels = new Uint32Array(page.num_values);
  const reader = { view: viewOn(bytes), offset: page.repetition_levels_byte_length };
  const widthBits = 32 - Math.clz32(leaf.definition);
  readRleBitPackedHybrid(reader, widthBits, levels, page.definition_levels_byte_length);
  const num_nulls = levels.reduce((count, level) => count + Number(level < leaf.definition), 0);
  return { ...header, data_page_header_v2: { ...page, num_nulls } };
}

function checkedChunk(chunk: ColumnChunk | undefined, leaf: Leaf, path: string): ColumnMetaData {
  if (chunk?.crypto_metadata) throw new Unsupported(ENCRYPTED);
  if (chunk?.file_path)
    throw new Unsupported(`its values are in ${describe(chunk.file_path)}; import that file`);
  const metadata = chunk?.meta_data;
  if (metadata?.path_in_schema.join(".") !== path || metadata.type !== leaf.element.type)
    throw new Error("the footer describes it in two ways");
  const { codec } = metadata;
  if (codec === "UNCOMPRESSED" || codec === "SNAPPY" || codec in COMPRESSORS) return metadata;
  throw new Unsupported(
    `it is compressed with ${String(codec ?? "an unknown codec")}; write it again with Snappy, gzip or zstd`,
  );
}
