const text = String.fromCharCode;

/** Fewer than four bytes as a little-endian word, with zeros after them. */
function lastWord(view: DataView, at: number, size: number): number {
  let word = 0;
  for (let i = 0; i < size; i++) word |= view.getUint8(at + i) << (8 * i);
  return word;
}

/**
 * The text up to a NUL or `size`, if it is ASCII of at most 32 characters.
 * It is unrolled because one call with exactly the right arguments is by far the fastest way to a
 * short string. A signed byte shows both a NUL and a non-ASCII byte in one comparison, and loading
 * four at once saves three checks of the bounds.
 */
// prettier-ignore
export function shortAscii(view: DataView, at: number, size: number): string | undefined {
  let word = size >= 4 ? view.getInt32(at, true) : lastWord(view, at, size);
  const a = word << 24 >> 24;
  if (a <= 0) return a ? undefined : "";
  const b = word << 16 >> 24;
  if (b <= 0) return b ? undefined : text(a);
  const c = word << 8 >> 24;
  if (c <= 0) return c ? undefined : text(a,b);
  const d = word >> 24;
  if (d <= 0) return d ? undefined : text(a,b,c);

  word = size >= 8 ? view.getInt32(at + 4, true) : lastWord(view, at + 4, size - 4);
  const e = word << 24 >> 24;
  if (e <= 0) return e ? undefined : text(a,b,c,d);
  const f = word << 16 >> 24;
  if (f <= 0) return f ? undefined : text(a,b,c,d,e);
  const g = word << 8 >> 24;
  if (g <= 0) return g ? undefined : text(a,b,c,d,e,f);
  const h = word >> 24;
  if (h <= 0) return h ? undefined : text(a,b,c,d,e,f,g);

  word = size >= 12 ? view.getInt32(at + 8, true) : lastWord(view, at + 8, size - 8);
  const i = word << 24 >> 24;
  if (i <= 0) return i ? undefined : text(a,b,c,d,e,f,g,h);
  const j = word << 16 >> 24;
  if (j <= 0) return j ? undefined : text(a,b,c,d,e,f,g,h,i);
  const k = word << 8 >> 24;
  if (k <= 0) return k ? undefined : text(a,b,c,d,e,f,g,h,i,j);
  const l = word >> 24;
  if (l <= 0) return l ? undefined : text(a,b,c,d,e,f,g,h,i,j,k);

  word = size >= 16 ? view.getInt32(at + 12, true) : lastWord(view, at + 12, size - 12);
  const m = word << 24 >> 24;
  if (m <= 0) return m ? undefined : text(a,b,c,d,e,f,g,h,i,j,k,l);
  const n = word << 16 >> 24;
  if (n <= 0) return n ? undefined : text(a,b,c,d,e,f,g,h,i,j,k,l,m);
  const o = word << 8 >> 24;
  if (o <= 0) return o ? undefined : text(a,b,c,d,e,f,g,h,i,j,k,l,m,n);
  const p = word >> 24;
  if (p <= 0) return p ? undefined : text(a,b,c,d,e,f,g,h,i,j,k,l,m,n,o);

  word = size >= 20 ? view.getInt32(at + 16, true) : lastWord(view, at + 16, size - 16);
  const q = word << 24 >> 24;
  if (q <= 0) return q ? undefined : text(a,b,c,d,e,f,g,h,i,j,k,l,m,n,o,p);
  const r = word << 16 >> 24;
  if (r <= 0) return r ? undefined : text(a,b,c,d,e,f,g,h,i,j,k,l,m,n,o,p,q);
  const s = word << 8 >> 24;
  if (s <= 0) return s ? undefined : text(a,b,c,d,e,f,g,h,i,j,k,l,m,n,o,p,q,r);
  const t = word >> 24;
  if (t <= 0) return t ? undefined : text(a,b,c,d,e,f,g,h,i,j,k,l,m,n,o,p,q,r,s);

  word = size >= 24 ? view.getInt32(at + 20, true) : lastWord(view, at + 20, size - 20);
  const u = word << 24 >> 24;
  if (u <= 0) return u ? undefined : text(a,b,c,d,e,f,g,h,i,j,k,l,m,n,o,p,q,r,s,t);
  const v = word << 16 >> 24;
  if (v <= 0) return v ? undefined : text(a,b,c,d,e,f,g,h,i,j,k,l,m,n,o,p,q,r,s,t,u);
  const w = word << 8 >> 24;
  if (w <= 0) return w ? undefined : text(a,b,c,d,e,f,g,h,i,j,k,l,m,n,o,p,q,r,s,t,u,v);
  const x = word >> 24;
  if (x <= 0) return x ? undefined : text(a,b,c,d,e,f,g,h,i,j,k,l,m,n,o,p,q,r,s,t,u,v,w);

  word = size >= 28 ? view.getInt32(at + 24, true) : lastWord(view, at + 24, size - 24);
  const y = word << 24 >> 24;
  if (y <= 0) return y ? undefined : text(a,b,c,d,e,f,g,h,i,j,k,l,m,n,o,p,q,r,s,t,u,v,w,x);
  const z = word << 16 >> 24;
  if (z <= 0) return z ? undefined : text(a,b,c,d,e,f,g,h,i,j,k,l,m,n,o,p,q,r,s,t,u,v,w,x,y);
  const A = word << 8 >> 24;
  if (A <= 0) return A ? undefined : text(a,b,c,d,e,f,g,h,i,j,k,l,m,n,o,p,q,r,s,t,u,v,w,x,y,z);
  const B = word >> 24;
  if (B <= 0) return B ? undefined : text(a,b,c,d,e,f,g,h,i,j,k,l,m,n,o,p,q,r,s,t,u,v,w,x,y,z,A);

  word = size >= 32 ? view.getInt32(at + 28, true) : lastWord(view, at + 28, size - 28);
  const C = word << 24 >> 24;
  if (C <= 0) return C ? undefined : text(a,b,c,d,e,f,g,h,i,j,k,l,m,n,o,p,q,r,s,t,u,v,w,x,y,z,A,B);
  const D = word << 16 >> 24;
  if (D <= 0) return D ? undefined : text(a,b,c,d,e,f,g,h,i,j,k,l,m,n,o,p,q,r,s,t,u,v,w,x,y,z,A,B,C);
  const E = word << 8 >> 24;
  if (E <= 0) return E ? undefined : text(a,b,c,d,e,f,g,h,i,j,k,l,m,n,o,p,q,r,s,t,u,v,w,x,y,z,A,B,C,D);
  const F = word >> 24;
  if (F <= 0) return F ? undefined : text(a,b,c,d,e,f,g,h,i,j,k,l,m,n,o,p,q,r,s,t,u,v,w,x,y,z,A,B,C,D,E);

  if (size > 32 && view.getInt8(at + 32) !== 0) return undefined;
  return text(a,b,c,d,e,f,g,h,i,j,k,l,m,n,o,p,q,r,s,t,u,v,w,x,y,z,A,B,C,D,E,F);
}
