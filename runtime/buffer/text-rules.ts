// A string field's attributes, as flags. With none it is UTF-8, padded with NUL, and may be cut.
/** The field has `@encoding(ascii)`. */
export const ASCII = 1;
/** The field has `@encoding(latin1)`. */
export const LATIN1 = 2;
/** The field has `@pad`. It pads with spaces, unless the rules hold another byte from bit 8 up. */
export const SPACES = 4;
/** The field has `@strict`. */
export const STRICT = 8;
/** The text is the content of a `string(..)`, which has no padding and may hold NUL. */
export const UNPADDED = 16;
