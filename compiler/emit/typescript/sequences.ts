// What reading and writing an array or a list have in common.
import { countSize, type ElementsShape, sizeOf } from "../../../runtime/layout/shape.js";
import { isVerbatim } from "../../../runtime/layout/typed-arrays.js";
import { advance, at, type Cursor, quote, type Site, START } from "./context.js";
import { sliceableTexts } from "./text.js";

/** Up to here a loop over a typed array beats a bulk copy, which has to look at its buffer. */
const LONGEST_TYPED_LOOP_BYTES = 128;
/** Where strings lie further apart, decoding the bytes between them costs more than it saves. */
const MOST_BYTES_A_TEXT = 64;

export function isCopiedInBulk(shape: ElementsShape): boolean {
  return (
    shape.typed === true &&
    isVerbatim(shape.element) &&
    (shape.kind === "tailList" || sizeOf(shape) > LONGEST_TYPED_LOOP_BYTES)
  );
}

export function firstElement(shape: ElementsShape): Cursor {
  return advance(START, countSize(shape));
}

export function elementAt(shape: ElementsShape, index: string): Cursor {
  const size = sizeOf(shape.element);
  return {
    ...START,
    base: `${at(firstElement(shape))} + ${index}${size === 1 ? "" : ` * ${size}`}`,
  };
}

/** An element's errors have no path of their own. The loop gives them one, with the index. */
export function elementSite({ name }: Site): Site {
  return { path: "", name: `${name}$item` };
}

export function loop(length: string, body: string, site: Site, canFail: boolean): string[] {
  if (!canFail) return [`for (let i = 0; i < ${length}; i++) ${body}`];
  return ["let i = 0;", rethrowing(`for (; i < ${length}; i++) ${body}`, `${quote(site.path)}, i`)];
}

export function rethrowing(statement: string, place: string): string {
  return `try { ${statement} } catch (error) { throw $.within(error, ${place}); }`;
}

/** Lets the statements that read `length` elements slice their strings from runs, where that pays. */
export function sharingTexts(shape: ElementsShape, length: string, statements: string[]): string[] {
  const size = sizeOf(shape.element);
  const texts = sliceableTexts(shape.element);
  if (size > texts * MOST_BYTES_A_TEXT) return statements;
  const count = texts === 1 ? length : `${length} * ${texts}`;
  return [
    `$.beginTexts(view, ${at(firstElement(shape))}, ${length} * ${size}, ${count});`,
    `try { ${statements.join(" ")} } finally { $.endTexts(); }`,
  ];
}
