// JSON goes through a record's bytes. A codec's own functions then apply `@custom` and convert
// between versions, and JSON is held to exactly the checks that bytes are.
import type { Codec } from "../codec.js";
import { codecFromLayout } from "../layout/codec-from-layout.js";
import type { Layout } from "../layout/layout.js";
import { rootOf } from "../layout/link.js";
import type { RootShape } from "../layout/shape.js";
import { checkIsCodec } from "../version/at-version.js";

interface WireForm {
  readonly root: RootShape;
  /** Writes and reads the same bytes as the user's codec, but takes and gives wire values. */
  readonly wire: Codec<unknown>;
}

const forms = /* @__PURE__ */ new WeakMap<Layout, WireForm>();

export function wireFormOf<T>(codec: Codec<T>): WireForm {
  checkIsCodec(codec);
  const { layout } = codec;
  let form = forms.get(layout);
  if (form === undefined) {
    form = { root: rootOf(layout), wire: codecFromLayout<unknown>(layout) };
    forms.set(layout, form);
  }
  return form;
}
