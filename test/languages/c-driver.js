// A C program that decodes, prints and encodes records, and the same done with TypeScript's values.
import { hex } from "../support/project.js";

const C_KEYWORDS = new Set(["delete"]);

/** `owner` is the start of the names of the field's lists, and `lists` counts those around the value. */
function printValue(type, value, types, owner, depth = 0, lists = 0) {
  const inside = lists + (type.kind === "tailList" ? 1 : 0);
  const print = (inner, place) => printValue(inner, place, types, owner, depth + 1, inside);
  const definition = types[type.key];
  switch (type.kind) {
    case "record":
    case "union":
      return `print_${definition.name}(&${value});`;
    case "optional":
      return `if (${value}.present) { ${print(type.value, `${value}.value`)} } else printf("none ");`;
    case "array":
    case "list": {
      const i = `i${depth}`;
      const [count, items] =
        type.kind === "list" ? [`${value}.count`, `${value}.items`] : [type.length, value];
      const element = print(type.element, `${items}[${i}]`);
      return `for (size_t ${i} = 0; ${i} < ${count}; ${i}++) { ${element} } printf("; ");`;
    }
    case "tailList": {
      const [i, item, level] = [`i${depth}`, `item${depth}`, lists > 0 ? inside : ""];
      return `for (size_t ${i} = 0; ${i} < ${value}.count; ${i}++) {
        ${owner}_item${level} ${item};
        if (${owner}_get${level}(&${value}, ${i}, &${item}, NULL)) abort();
        ${print(type.element, item)} } printf("; ");`;
    }
    case "tailString": {
      const { encoding = "utf8" } = type;
      const each = (body) =>
        `for (size_t k = 0; k < ${value}.length; k++) { ${body}; } printf(" ");`;
      const content = {
        utf16: each(`print_unit(fixrec_utf16_at(&${value}, k))`),
        ebcdic: each(`printf("%02x", (uint8_t)fixrec_ebcdic_at(&${value}, k))`),
      };
      return `printf("<${encoding}>"); ${content[encoding] ?? print({ kind: "tailBytes" }, value)}`;
    }
    case "tailBytes":
      return `print_hex(${value}.data, ${value}.length);`;
    case "string":
      if (type.encoding === "utf16") return `print_utf16(${value});`;
      return `printf("<${type.encoding ?? "utf8"}>"); print_hex(${value}, strlen(${value}));`;
    case "bytes":
    case "uuid":
      return `print_hex(${value}, sizeof ${value});`;
    case "float":
      return `print_float(${value});`;
    default:
      return `PRINT_INTEGER(${value});`;
  }
}

function printFunction({ name, types }) {
  const { fields, arms } = types[name];
  const member = (part) => part.name + (C_KEYWORDS.has(part.name) ? "_" : "");
  const printArm = (arm) =>
    `if (v->kind == ${name}_${arm.name}) { printf("${arm.name} "); ${
      arm.type ? printValue(arm.type, `v->value.${member(arm)}`, types, `${name}_${arm.name}`) : ""
    } }`;
  const body = fields
    ? fields.map((field) =>
        printValue(field.type, `v->${member(field)}`, types, `${name}_${field.name}`),
      )
    : arms.map(printArm);
  return `static void print_${name}(const ${name} *v) {\n${body.join("\n")}\n}`;
}

/** Its input is a layout's index in one byte, a size in four, those bytes, and so on. It prints a line for each. */
export function driverSource(layouts, hasTail) {
  return `
#include <stdio.h>
#include <stdlib.h>
#include "schema.h"

static inline void print_hex(const void *bytes, size_t size) {
  for (size_t i = 0; i < size; i++) printf("%02x", ((const uint8_t *)bytes)[i]);
  printf(" ");
}
static inline void print_float(double number) {
  uint64_t raw;
  memcpy(&raw, &number, 8);
  if (number != number) printf("NaN "); else printf("%llx ", (unsigned long long)raw);
}
static inline void print_signed(long long number) { printf("%lld ", number); }
static inline void print_unsigned(unsigned long long number) { printf("%llu ", number); }
#ifndef FIXREC_HAS_I128
typedef struct { uint64_t low; int64_t high; } fixrec_i128;
#endif
#ifndef FIXREC_HAS_U128
typedef struct { uint64_t low, high; } fixrec_u128;
#endif
static inline void print_i128(fixrec_i128 n) { printf("%lld^%llu ", (long long)n.high, (unsigned long long)n.low); }
static inline void print_u128(fixrec_u128 n) { printf("%llu^%llu ", (unsigned long long)n.high, (unsigned long long)n.low); }
#ifdef __cplusplus
template <typename T> void PRINT_INTEGER(T number) { print_signed(number); }
inline void PRINT_INTEGER(uint64_t number) { print_unsigned(number); }
inline void PRINT_INTEGER(fixrec_i128 number) { print_i128(number); }
inline void PRINT_INTEGER(fixrec_u128 number) { print_u128(number); }
#else
#define PRINT_INTEGER(number) _Generic((number), uint64_t: print_unsigned, \\
  fixrec_i128: print_i128, fixrec_u128: print_u128, default: print_signed)(number)
#endif
#ifdef FIXREC_HAS_CHAR16
static inline void print_unit(unsigned unit) { printf("%02x%02x", unit & 255u, unit >> 8); }
static inline void print_utf16(const fixrec_char16 *text) {
  for (printf("<utf16>"); *text; text++) print_unit(*text);
  printf(" ");
}
#endif
${layouts.map(printFunction).join("\n")}

/* The bytes are misaligned, dirty, and end where their allocation does. */
static uint8_t *allocate(size_t size) {
  return (uint8_t *)memset(malloc(size + 1), 0xa5, size + 1) + 1;
}
#define FIXED_SIZE(T) (whole = T##_SIZE, 0)
#define MEASURED_SIZE(T) \\
  ((T##_size_at(bytes, size, &whole, NULL) || whole > size) ? (abort(), 1) : (int)T##_size_of(&value, &whole, NULL))
#define ROUND_TRIP(T, FIND_SIZE) { \\
  static T value; \\
  size_t whole = 0; \\
  fixrec_error error = T##_decode(&value, bytes, size, NULL); \\
  if (error) printf(error == FIXREC_SHORT_BUFFER ? "short" : "refused"); \\
  else { \\
    print_##T(&value); \\
    printf("|"); \\
    int is_refused = FIND_SIZE(T); \\
    uint8_t *written = allocate(whole); \\
    if (is_refused || T##_encode(&value, written, whole, NULL)) printf("refused"); \\
    else print_hex(written, whole); \\
    if (!is_refused && T##_encode(&value, written + 1, whole - 1, NULL) != FIXREC_SHORT_BUFFER) abort(); \\
    free(written - 1); \\
  } \\
}

int main(void) {
  for (int index; (index = getchar()) != EOF; printf("\\n")) {
    size_t size = 0;
    for (int i = 0; i < 4; i++) size = size << 8 | (size_t)getchar();
    uint8_t *bytes = allocate(size);
    if (fread(bytes, 1, size, stdin) != size) return 1;
    ${layouts.map(({ name }, i) => `if (index == ${i}) ROUND_TRIP(${name}, ${hasTail[i] ? "MEASURED" : "FIXED"}_SIZE)`).join("\n")}
    free(bytes - 1);
  }
  return 0;
}`;
}

// Node.js 20 reads Windows-1252 as Latin-1, so these are its characters from 0x80 to 0x9f.
const WINDOWS_CHARACTERS = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

const DECODERS = {
  utf8: (bytes) => bytes.toString("utf8"),
  utf16: (bytes) => bytes.toString("utf16le").toWellFormed(),
  ascii: (bytes) => bytes.toString("latin1").replace(/[\x80-\xff]/g, "\ufffd"),
  latin1: (bytes) => bytes.toString("latin1"),
  ebcdic: (bytes) => bytes.toString("latin1"),
  windows1252: (bytes) =>
    bytes
      .toString("latin1")
      .replace(/[\x80-\x9f]/g, (c) => WINDOWS_CHARACTERS[c.charCodeAt(0) - 0x80]),
};

/** Joins the halves of wide numbers, and decodes the bytes of text as TypeScript would decode them. */
export function asTypeScriptPrints(printed) {
  return printed
    .replace(/(-?\d+)\^(\d+)/g, (_, high, low) => (BigInt(high) << 64n) + BigInt(low))
    .replace(/<(\w+)>(\w*)/g, (_, encoding, digits) =>
      JSON.stringify(DECODERS[encoding](Buffer.from(digits, "hex"))),
    );
}

/** The words that the driver prints for a value. */
export function wordsOf(type, value, types) {
  const words = (inner, part) => wordsOf(inner, part, types);
  const definition = types[type.key];
  const named = (parts, name) => parts.find((part) => part.name === name);
  switch (type.kind) {
    case "record":
      return definition.fields.flatMap((field) => words(field.type, value[field.name]));
    case "union": {
      const arm = named(definition.arms, value.kind);
      return [arm.name, ...(arm.type ? words(arm.type, value.value) : [])];
    }
    case "optional":
      return value === null ? ["none"] : words(type.value, value);
    case "array":
    case "list":
    case "tailList":
      return [...Array.from(value).flatMap((item) => words(type.element, item)), ";"];
    case "enum":
      return [named(definition.members, value)?.number ?? value];
    case "string":
    case "tailString":
      return [JSON.stringify(value)];
    case "bytes":
    case "tailBytes":
      return [hex(value)];
    case "uuid":
      return [value.replaceAll("-", "")];
    case "float":
      if (Number.isNaN(value)) return ["NaN"];
      return [new BigUint64Array(Float64Array.of(value).buffer)[0].toString(16)];
    case "date":
      return [Date.parse(value) / 86400000];
    case "timestamp":
      return [typeof value === "bigint" ? value : value.getTime() / (type.unit ? 1000 : 1)];
    case "decimal":
      return [BigInt(value.replace(".", ""))];
    default:
      return [BigInt(value)];
  }
}
