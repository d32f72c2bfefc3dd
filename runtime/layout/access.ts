// The interpreter: a shape becomes closures that read and write it.
import { object } from "../buffer/checks.js";
import * as $ from "../codegen.js";
import { bitFieldAccess, lowBits } from "./bit-fields.js";
import { presenceOf } from "./nulls.js";
import { type Access, codedAccess, coderOf, integerAccess, scalarAccess } from "./scalar-access.js";
import {
  armOffset,
  capacityOf,
  countSize,
  type ElementsShape,
  type FieldShape,
  isCoded,
  isLittle,
  isSubByte,
  nameList,
  type OptionalShape,
  presenceSize,
  type RecordShape,
  type RootShape,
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
    case "tailList":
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
    read(view, at, tail) {
      const value: Record<string, unknown> = {};
      for (const field of fields) value[field.name] = field.read(view, at + field.offset, tail);
      return value;
    },
    write(view, at, value, tail) {
      object(value, record.name);
      const values = value as Record<string, unknown>;
      for (const field of fields) field.write(view, at + field.offset, values[field.name], tail);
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
    read(view, at, tail) {
      const number = tag.read(view, at);
      const { name, access } = byNumber.get(number) ?? $.badNumber(number, names, union.name);
      return access
        ? { kind: name, value: access.read(view, at + valueOffset, tail) }
        : { kind: name };
    },
    write(view, at, value, tail) {
      object(value, union.name);
      const chosen = value as { kind?: unknown; value?: unknown };
      const arm = byName.get(chosen.kind) ?? $.badKind(value, names, union.name);
      tag.write(view, at, arm.number);
      arm.access?.write(view, at + valueOffset, chosen.value, tail);
    },
  };
}

function nestedAccess(inner: Access, path: string): Access {
  return {
    read(view, at, tail) {
      try {
        return inner.read(view, at, tail);
      } catch (error) {
        throw $.within(error, path);
      }
    },
    write(view, at, value, tail) {
      try {
        inner.write(view, at, value, tail);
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
    read: (view, at, tail) => (isPresent(view, at) ? inner.read(view, at + skip, tail) : null),
    write(view, at, value, tail) {
      if (value === null || value === undefined) return writeNull(view, at);
      inner.write(view, at + skip, value, tail);
      markPresent(view, at);
    },
  };
}

/** Where the elements of an array or a list lie. */
export interface Elements {
  readonly view: DataView;
  readonly start: number;
  readonly count: number;
}

interface ElementsAccess {
  /** Gives the elements, with their checked count. */
  find(this: void, view: DataView, at: number, tail?: $.Tail): Elements;
  /** Writes the count or the pointer, and gives the place for that many elements. */
  place(this: void, view: DataView, at: number, count: number, tail?: $.Tail): Elements;
}

export function elementsAccess(shape: ElementsShape, path: string): ElementsAccess {
  if (shape.kind === "tailList") {
    const size = sizeOf(shape.element);
    return {
      find: (view, at, tail) => ({
        view: tail!.view,
        start: tail!.followList(view, at, 8 * size, path),
        count: tail!.length,
      }),
      place(view, at, count, tail) {
        const start = tail!.reserve(view, at, count, Math.ceil(count * size), path);
        $.zero(tail!.view, start, tail!.next - start);
        return { view: tail!.view, start, count };
      },
    };
  }
  const skip = countSize(shape);
  const counts = skip > 0 ? integerAccess(skip, false, isLittle(shape)) : undefined;
  return {
    find: (view, at) => ({
      view,
      start: at + skip,
      count: counts ? $.count(counts.read(view, at), shape.length, path) : shape.length,
    }),
    place(view, at, count) {
      counts?.write(view, at, count);
      return { view, start: at + skip, count };
    },
  };
}

interface ElementAccess {
  read(this: void, view: DataView, start: number, index: number, tail?: $.Tail): unknown;
  write(view: DataView, start: number, index: number, value: unknown, tail?: $.Tail): void;
}

/** Gives the access to the elements of an array or a list, by its start and their index. */
export function elementAccess(element: Shape): ElementAccess {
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
    read: (view, start, i, tail) => read(view, start + i * size, tail),
    write: (view, start, i, value, tail) => write(view, start + i * size, value, tail),
  };
}

function sequenceAccess(shape: ElementsShape, path: string): Access {
  const { find, place } = elementsAccess(shape, path);
  const element = elementAccess(shape.element);
  const capacity = capacityOf(shape);
  return {
    read(outer, at, tail) {
      const { view, start, count } = find(outer, at, tail);
      const items = new Array<unknown>(count);
      let i = 0;
      try {
        for (; i < count; i++) items[i] = element.read(view, start, i, tail);
      } catch (error) {
        throw $.within(error, path, i);
      }
      return items;
    },
    write(outer, at, value, tail) {
      if (shape.kind === "array") $.array(value, capacity, path);
      const { view, start, count } = place(outer, at, $.list(value, capacity, path), tail);
      let i = 0;
      try {
        for (; i < count; i++) element.write(view, start, i, (value as unknown[])[i], tail);
      } catch (error) {
        throw $.within(error, path, i);
      }
    },
  };
}

function typedAccess(shape: ElementsShape, path: string): Access {
  const ArrayClass = typedArrayOf(shape.element)!;
  const most = capacityOf(shape);
  const fewest = shape.kind === "array" ? most : 0;
  if (!isVerbatim(shape.element)) {
    const plain = sequenceAccess(shape, path);
    return {
      read: (view, at, tail) => Float32Array.from(plain.read(view, at, tail) as number[]),
      write(view, at, value, tail) {
        $.typed(value, ArrayClass.name, fewest, most, path);
        plain.write(view, at, Array.from(value as Float32Array), tail);
      },
    };
  }
  const { find, place } = elementsAccess(shape, path);
  const little = isLittle(shape.element);
  return {
    read(outer, at, tail) {
      const { view, start, count } = find(outer, at, tail);
      return $.readTyped(view, start, new ArrayClass(count), little);
    },
    write(outer, at, value, tail) {
      const { view, start } = place(
        outer,
        at,
        $.typed(value, ArrayClass.name, fewest, most, path),
        tail,
      );
      $.writeTyped(view, start, value as TypedArray, little);
    },
  };
}
