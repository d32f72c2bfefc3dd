// This module writes one column of a row group: a data page, after a dictionary page if that is smaller.
import { ByteWriter, type ParquetWriter } from "hyparquet-writer";
import { writePageHeader } from "hyparquet-writer/src/datapage.js";
import { writeRleBitPackedHybrid } from "hyparquet-writer/src/encoding.js";
import { snappyCompress } from "hyparquet-writer/src/snappy.js";
import { boundsOf } from "./bounds.js";
import type { Column, ColumnBuffer } from "./column.js";
import { type Dictionary, dictionaryOf } from "./dictionary.js";

/** What the footer says of a row group. */
export type RowGroup = ParquetWriter["row_groups"][number];

type PageKind = Omit<
  Parameters<typeof writePageHeader>[1],
  "uncompressed_page_size" | "compressed_page_size"
>;

/** Writes the column's pages to `file`, and gives what the footer says of them. */
export function writeChunk(file: ByteWriter, column: Column): RowGroup["columns"][number] {
  const start = file.offset;
  const entryCount = column.valueCount + column.nullCount;
  const dictionary = dictionaryOf(column);
  const encoding = dictionary ? "RLE_DICTIONARY" : "PLAIN";
  let savedBytes = 0;
  if (dictionary) {
    savedBytes += writePage(file, dictionary.entries.contents(), {
      type: "DICTIONARY_PAGE",
      dictionary_page_header: { num_values: dictionary.entryCount, encoding: "PLAIN" },
    });
  }
  const dataStart = file.offset;
  savedBytes += writePage(file, dataPage(column, dictionary), {
    type: "DATA_PAGE",
    data_page_header: {
      num_values: entryCount,
      encoding,
      definition_level_encoding: "RLE",
      repetition_level_encoding: "RLE",
    },
  });
  return {
    file_offset: BigInt(start),
    meta_data: {
      type: column.type.type,
      encodings: dictionary ? ["PLAIN", "RLE", encoding] : ["RLE", encoding],
      path_in_schema: [...column.place.names],
      codec: "SNAPPY",
      num_values: BigInt(entryCount),
      total_compressed_size: BigInt(file.offset - start),
      total_uncompressed_size: BigInt(file.offset - start + savedBytes),
      data_page_offset: BigInt(dataStart),
      ...(dictionary && { dictionary_page_offset: BigInt(start) }),
      statistics: {
        null_count: BigInt(column.nullCount),
        ...boundsOf(column, dictionary?.entries ?? column.values),
      },
    },
  };
}

/** Gives the number of bytes that compression saved. */
function writePage(file: ByteWriter, page: Uint8Array, kind: PageKind): number {
  const compressed = snappyCompress(page);
  writePageHeader(file, {
    ...kind,
    uncompressed_page_size: page.length,
    compressed_page_size: compressed.length,
  });
  file.appendBytes(compressed);
  return page.length - compressed.length;
}

function dataPage(column: Column, dictionary: Dictionary | undefined): Uint8Array {
  const { place, values, type } = column;
  const page = new ByteWriter();
  if (place.repetition > 0) writeLevels(page, column.repetitions, place.repetition);
  if (place.definition > 0) writeLevels(page, column.definitions, place.definition);
  if (dictionary) {
    const bits = bitsFor(dictionary.entryCount - 1);
    page.appendUint8(bits);
    writeRleBitPackedHybrid(page, dictionary.indexes, bits);
    return page.getBytes();
  }
  const plain = type.type === "BOOLEAN" ? packBits(values.contents()) : values.contents();
  if (page.offset === 0) return plain;
  page.appendBytes(plain);
  return page.getBytes();
}

/** Levels follow their size in bytes. */
function writeLevels(page: ByteWriter, levels: ColumnBuffer, maxLevel: number): void {
  const sizeAt = page.offset;
  page.appendUint32(0);
  const size = writeRleBitPackedHybrid(page, levels.contents(), bitsFor(maxLevel));
  page.view.setUint32(sizeAt, size, true);
}

function bitsFor(greatest: number): number {
  return Math.max(1, 32 - Math.clz32(greatest));
}

function packBits(flags: Uint8Array): Uint8Array {
  const packed = new Uint8Array(Math.ceil(flags.length / 8));
  for (let i = 0; i < flags.length; i++) packed[i >> 3]! |= flags[i]! << (i & 7);
  return packed;
}
