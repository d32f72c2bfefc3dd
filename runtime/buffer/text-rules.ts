// A string field's attributes, as flags. With none it is UTF-8, padded with NUL, and may be cut.
export const ASCII = 1;
export const LATIN1 = 2;
export const SPACES = 4;
export const STRICT = 8;
