// A typed array is a packed file of one-field records, moved a block at a time.
import { hostIsLittleEndian, swapBytes } from "../buffer/bulk.js";
import { badValue } from "../buffer/faults.js";
import { typedArrayName } from "../buffer/memory.js";
import { FixrecError } from "../errors.js";
import { CHECKSUMS_FLAG, COMPRESSIONS } from "../file/header.js";
import { viewOn } from "../file/io.js";
import { PackedStore } from "../file/packed-store.js";
import { layoutOf } from "../layout/flatten.js";
import type { Layout, ScalarType } from "../layout/layout.js";
import { rootOf } from "../layout/link.js";
import { isLittle } from "../layout/shape.js";
import {
  arrayElementOf,
  TYPED_ARRAYS,
  type TypedArray,
  typedArrayOf,
} from "../layout/typed-arrays.js";
import { copy } from "../version/steps.js";
import { type Attachment, attachToRead } from "./attach.js";
import { Cursor } from "./cursor.js";
import { systemDisk } from "./disk.js";
import { closingOnError, runSync } from "./handles.js";
import { NewFile } from "./new-file.js";
import {
  absolutePath,
  diskOf,
  type FilePath,
  type ReadArrayOptions,
  type WriteArrayOptions,
} from "./options.js";
import { PackedWriter } from "./packed-writer.js";

/** Node.js 20 has no Uint8Array past 4 GiB, while other typed arrays can be larger. */
const WINDOW_BYTES = 2 ** 30;

/** Gives the layout of `record Element { value: T; }`, where T is the array's type of element. */
function elementLayout(array: unknown): Layout {
  const [name] =
    Object.entries(TYPED_ARRAYS).find(
      ([, ArrayClass]) => ArrayClass.name === typedArrayName(array),
    ) ?? [];
  if (!name) return badValue(array, "a typed array of integers, f32 or f64", "array");
  const bits = Number(name.slice(1));
  const type = (
    name.startsWith("f")
      ? { kind: "float", bits }
      : { kind: "integer", bits, signed: name.startsWith("i") }
  ) as ScalarType;
  return layoutOf(
    {
      kind: "record",
      name: "Element",
      size: bits / 8,
      fields: [{ name: "value", offset: 0, type }],
    },
    0,
  );
}

function bytesOf(array: TypedArray, first: number, count: number): Uint8Array {
  const size = array.BYTES_PER_ELEMENT;
  return new Uint8Array(
    array.buffer,
    array.byteOffset + first * size,
    Math.min(count, array.length - first) * size,
  );
}

/** Writes a typed array as a packed file, which replaces any other at `path` atomically. */
export function writeArray(
  path: FilePath,
  array: TypedArray,
  options: WriteArrayOptions = {},
): void {
  const { compression = "zeros", lock = true } = options;
  if (!COMPRESSIONS.includes(compression))
    badValue(compression, `one of ${COMPRESSIONS.join(", ")}`, "compression");
  const layout = elementLayout(array);
  const file = new NewFile(diskOf(options), absolutePath(path), { overwrite: true, lock });
  try {
    const writer = new PackedWriter(file.handle, {
      layout,
      keys: [],
      count: array.length,
      compression,
      unpackedFlags: CHECKSUMS_FLAG,
    });
    for (let first = 0; first < array.length; first += writer.blockRecords) {
      const raw = bytesOf(array, first, writer.blockRecords);
      const little = hostIsLittleEndian ? raw : raw.slice();
      if (!hostIsLittleEndian) swapBytes(little, layout.size);
      writer.add(little);
    }
    writer.finish();
    file.publish();
  } finally {
    file.close();
  }
}

/**
 * Reads a file whose records are one number each, packed or not, as a typed array, which is `into`
 * if that is given. Throws `incompatible` for a file of other records, or one that does not match `into`.
 */
export function readArray<Elements extends TypedArray = TypedArray<ArrayBuffer>>(
  path: FilePath,
  options: ReadArrayOptions<Elements>,
): Elements;
/** Reads such a file into a new typed array. */
export function readArray(path: FilePath): TypedArray<ArrayBuffer>;
export function readArray(path: FilePath, options?: ReadArrayOptions): TypedArray {
  // An array in the place of the options would be left as it is, without a word.
  if (ArrayBuffer.isView(options)) badValue(options, "options such as { into: array }", "options");
  const name = absolutePath(path);
  const file = attachToRead(systemDisk, name);
  const array = closingOnError(file.handle, name, () => readElements(file, options?.into));
  file.handle.close();
  return array;
}

/** Throws unless `into` has exactly the file's type of element and its length. */
function checkInto(into: TypedArray, className: string, count: number): void {
  const given = typedArrayName(into);
  if (given === undefined || given === "DataView") badValue(into, "a typed array", "into");
  if (given !== className || into.length !== count)
    throw new FixrecError(
      "incompatible",
      `the file holds ${className}(${count}), and \`into\` is ${given}(${into.length})`,
    );
}

function readElements({ store, handle }: Attachment, into: TypedArray | undefined): TypedArray {
  const { layout, count, recordsPerUnit } = store;
  const element = arrayElementOf(rootOf(layout));
  if (!element) {
    throw new FixrecError(
      "incompatible",
      `the records of ${layout.name} are not one number each, of a type that has a typed array of its own; read them with RecordFile`,
    );
  }
  const ArrayClass = typedArrayOf(element)!;
  if (into !== undefined) checkInto(into, ArrayClass.name, count);
  if (store instanceof PackedStore) runSync(store.checkIndex(), handle);
  const array = into ?? new ArrayClass(count);
  const step = Math.floor(WINDOW_BYTES / (recordsPerUnit * layout.size)) * recordsPerUnit;
  for (let first = 0; first < count; first += step) {
    const bytes = bytesOf(array, first, step);
    const end = first + bytes.length / layout.size;
    // Whatever the bulk read leaves goes record by record, which also finds the cause of damage.
    const inBulk = store instanceof PackedStore ? runSync(store.read(first, bytes), handle) : 0;
    const [cursor, target] = [Cursor.forScan(store, handle, end - first), viewOn(bytes)];
    for (let index = first + inBulk; index < end; index++) {
      const at = cursor.seek(index);
      copy(cursor.view, at, target, (index - first) * layout.size, layout.size);
    }
    if (isLittle(element) !== hostIsLittleEndian) swapBytes(bytes, layout.size);
  }
  return array;
}
