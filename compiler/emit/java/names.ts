// This module chooses the names in the generated Java.
import type { Renamed } from "../../../runtime/layout/layout.js";
import { type NamedShape, usedBy } from "../../../runtime/layout/shape.js";
import { type Language, safeName, wordSet } from "../common/names.js";

const KEYWORDS = wordSet(`
  _ abstract assert boolean break byte case catch char class const continue default do double else
  enum extends false final finally float for goto if implements import instanceof int interface long
  native new null package private protected public return short static strictfp super switch
  synchronized this throw throws transient true try void volatile while`);

/** The JDK's classes stand here in the order of their import lines. */
export const JDK_IMPORTS = wordSet(`
  java.lang.invoke.MethodHandles java.lang.invoke.VarHandle java.math.BigDecimal java.math.BigInteger
  java.nio.BufferOverflowException java.nio.BufferUnderflowException java.nio.ByteBuffer
  java.nio.ByteOrder java.nio.charset.Charset java.nio.charset.StandardCharsets java.time.Instant
  java.time.LocalDate java.util.Arrays java.util.Objects java.util.UUID`);

/** The generated code refers to these classes and constants, so nothing may hide them. */
const REFERENCED_NAMES = wordSet(`
  ${[...JDK_IMPORTS].map(simpleName).join(" ")} ArithmeticException Boolean Byte Character Double
  Float IllegalArgumentException IndexOutOfBoundsException Integer Long Math Object Override Short
  String StringBuilder SIZE VERSION FINGERPRINT`);

/**
 * No class may be named as one of Java's restricted identifiers, or as a generated variable, which
 * would hide it.
 */
const NOT_FOR_CLASSES = wordSet(`
  permits record sealed var yield java
  arm at buffer count e hash i index items number old other path tag target text that value`);

// These names hold a `$`, as no name in a schema can, so they hide no class.
/** The variable for the tail: a buffer of exactly its bytes, whose position is next in turn. */
export const TAIL = "$tail";
/** The variable for a size in bytes. */
export const BYTE_COUNT = "$size";
/** An interface has no package-private methods, so a union with a tail keeps them in this class. */
export const UNION_PARTS = "$Parts";

export const JAVA: Language = {
  title: "Java",
  isReserved: (name) => KEYWORDS.has(name) || REFERENCED_NAMES.has(name),
};

export function simpleName(qualified: string): string {
  return qualified.slice(qualified.lastIndexOf(".") + 1);
}

export function className({ name }: NamedShape): string {
  return safeName(name, {
    ...JAVA,
    isReserved: (word) => JAVA.isReserved(word) || NOT_FOR_CLASSES.has(word),
  });
}

/**
 * Returns the naming rules for the members of one class, which may not hide the classes that it
 * uses.
 */
export function languageInside(owner: NamedShape): Language {
  const taken = new Set([owner, ...usedBy(owner)].map(className));
  if (owner.kind === "enum") taken.add("number");
  return { ...JAVA, isReserved: (name) => JAVA.isReserved(name) || taken.has(name) };
}

/** Names a field, a member or the class of an arm. `language` is `languageInside(owner)`. */
export function partName(owner: NamedShape, { name }: Renamed, language: Language): string {
  return safeName(owner.kind === "union" ? suffixedClassName(name, "Arm") : name, language);
}

export function pascalCase(text: string): string {
  const words = text.match(/[A-Za-z0-9]+/g) ?? [];
  return words.map((word) => word[0]!.toUpperCase() + word.slice(1)).join("");
}

/** Makes a class name that starts with `text`, which may be empty or begin with a digit. */
export function suffixedClassName(text: string, suffix: string): string {
  return (pascalCase(text) + suffix).replace(/^\d/, "_$&");
}

export function isPackageName(name: string): boolean {
  const parts = name.split(".");
  // The JVM refuses to load a class of ours in `java` or below it.
  return (
    parts[0] !== "java" && parts.every((part) => /^[A-Za-z_]\w*$/.test(part) && !KEYWORDS.has(part))
  );
}
