// The interpreter: a shape becomes closures that read and write it.
import { object } from "../buffer/checks.js";
import * as $ from "../codegen.js";
import { bitFieldAccess, lowBits } from "./bit-fields.js";
import { presenceOf } from "./nulls.js";
import { type Access, codedAccess, coderOf, integerAccess, scalarAccess } from "./scalar-access.js";
import {
  armOffset,
  countSize,
  type FieldShape,
  isCoded,
  isLittle,
  isSubByte,
  nameList,
  type OptionalShape,
  presenceSize,
  type RecordShape,
  type RootShape,
  type SequenceShape,
  type Shape,
  sizeOf,
  type UnionShape,
  widthOf,
} from "./shape.js";
import { isVerbatim, type TypedArray, typedArrayOf } from "./typed-arrays.js";

const accesses = /* @__PURE__ */ new WeakMap<RootShape, Access>();

/** Every access here writes into bytes that were zeroed first, and so skips padding. */
export function rootAccess(root: RootShape): Access {
  let access = accesses.get(root);
  if (access === undefined) {
    access = root.kind === "record" ? recordAccess(root) : unionAccess(root);
    accesses.set(root, access);
  }
  return access;
}

export function accessOf(shape: Shape, path: string): Access {
  switch (shape.kind) {
    case "array":
    case "list":
      return shape.typed ? typedAccess(shape, path) : sequenceAccess(shape, path);
    case "optional":
      return optionalAccess(shape, path);
    case "record":
    case "union":
      return nestedAccess(rootAccess(shape.definition), path);
    default:
      return scalarAccess(shape, path);
  }
}

/** Gives the access to one field, which takes the field's own offset and not the record's. */
export function fieldAccess({ type, bits }: FieldShape, path: string): Access {
  return bits && isCoded(type)
    ? codedAccess(bitFieldAccess(bits, widthOf(type)), coderOf(type, path))
    : accessOf(type, path);
}

function recordAccess(record: RecordShape): Access {
  const fields = record.fields.map((field) => ({
    name: field.name,
    offset: field.offset,
    ...fieldAccess(field, `${record.name}.${field.name}`),
  }));
  return {
    read(view, at) {
      const value: Record<string, unknown> = {};
      for (const field of fields) value[field.name] = field.read(view, at + field.offset);
      return value;
    },
    write(view, at, value) {
      object(value, record.name);
      const values = value as Record<string, unknown>;
      for (const field of fields) field.write(view, at + field.offset, values[field.name]);
    },
  };
}

function unionAccess(union: UnionShape): Access {
  const tag = integerAccess(union.tagSize, false, isLittle(union));
  const arms = union.arms.map(({ name, number, type }) => ({
    name,
    number,
    access: type && accessOf(type, `${union.name}.value`),
  }));
  const byName = new Map<unknown, (typeof arms)[number]>(arms.map((arm) => [arm.name, arm]));
  const byNumber = new Map(arms.map((arm) => [arm.number, arm]));
  const names = nameList(arms);
  const valueOffset = armOffset(union);
  return {
    read(view, at) {
      const number = tag.read(view, at);
      const { name, access } = byNumber.get(number) ?? $.badNumber(number, names, union.name);
      return access ? { kind: name, value: access.read(view, at + valueOffset) } : { kind: name };
    },
    write(view, at, value) {
      object(value, union.name);
      const chosen = value as { kind?: unknown; value?: unknown };
      const arm = byName.get(chosen.kind) ?? $.badKind(value, names, union.name);
      tag.write(view, at, arm.number);
      arm.access?.write(view, at + valueOffset, chosen.value);
    },
  };
}

function nestedAccess(inner: Access, path: string): Access {
  return {
    read(view, at) {
      try {
        return inner.read(view, at);
      } catch (error) {
        throw $.within(error, path);
      }
    },
    write(view, at, value) {
      try {
        inner.write(view, at, value);
      } catch (error) {
        throw $.within(error, path);
      }
    },
  };
}

function optionalAccess(optional: OptionalShape, path: string): Access {
  const inner = accessOf(optional.value, path);
  const { isPresent, writeNull, markPresent } = presenceOf(optional, path);
  const skip = presenceSize(optional);
  return {
    read: (view, at) => (isPresent(view, at) ? inner.read(view, at + skip) : null),
    write(view, at, value) {
      if (value === null || value === undefined) return writeNull(view, at);
      inner.write(view, at + skip, value);
      markPresent(view, at);
    },
  };
}

/** The number of elements: a list's checked count, or an array's length. */
export function lengthAccess(shape: SequenceShape, path: string): Access<number> {
  if (shape.kind === "array") return { read: () => shape.length, write: () => {} };
  const { read, write } = integerAccess(countSize(shape), false, isLittle(shape));
  return { read: (view, at) => $.count(read(view, at), shape.length, path), write };
}

interface ElementAccess {
  read(view: DataView, start: number, index: number): unknown;
  write(view: DataView, start: number, index: number, value: unknown): void;
}

function elementAccess(element: Shape): ElementAccess {
  if (isCoded(element) && isSubByte(element)) {
    const width = widthOf(element);
    const { encode, decode } = coderOf(element, "");
    return {
      read: (view, start, i) => decode(lowBits($.getBits(view, start, i, width.bits), width)),
      write: (view, start, i, value) => $.putBits(view, start, i, width.bits, encode(value)),
    };
  }
  const { read, write } = accessOf(element, "");
  const size = sizeOf(element);
  return {
    read: (view, start, i) => read(view, start + i * size),
    write: (view, start, i, value) => write(view, start + i * size, value),
  };
}

function sequenceAccess(shape: SequenceShape, path: string): Access {
  const length = lengthAccess(shape, path);
  const element = elementAccess(shape.element);
  const skip = countSize(shape);
  return {
    read(view, at) {
      const items = new Array<unknown>(length.read(view, at));
      let i = 0;
      try {
        for (; i < items.length; i++) items[i] = element.read(view, at + skip, i);
      } catch (error) {
        throw $.within(error, path, i);
      }
      return items;
    },
    write(view, at, value) {
      if (shape.kind === "array") $.array(value, shape.length, path);
      const count = $.list(value, shape.length, path);
      length.write(view, at, count);
      let i = 0;
      try {
        for (; i < count; i++) element.write(view, at + skip, i, (value as unknown[])[i]);
      } catch (error) {
        throw $.within(error, path, i);
      }
    },
  };
}

function typedAccess(shape: SequenceShape, path: string): Access {
  const length = lengthAccess(shape, path);
  const ArrayClass = typedArrayOf(shape.element)!;
  const little = isLittle(shape.element);
  const skip = countSize(shape);
  const fewest = shape.kind === "array" ? shape.length : 0;
  if (!isVerbatim(shape.element)) {
    const plain = sequenceAccess(shape, path);
    return {
      read: (view, at) => Float32Array.from(plain.read(view, at) as number[]),
      write(view, at, value) {
        $.typed(value, ArrayClass.name, fewest, shape.length, path);
        plain.write(view, at, Array.from(value as Float32Array));
      },
    };
  }
  return {
    read: (view, at) => $.readTyped(view, at + skip, new ArrayClass(length.read(view, at)), little),
    write(view, at, value) {
      length.write(view, at, $.typed(value, ArrayClass.name, fewest, shape.length, path));
      $.writeTyped(view, at + skip, value as TypedArray, little);
    },
  };
}
