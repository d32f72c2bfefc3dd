const text = String.fromCharCode;

/**
 * The text up to a NUL or `size`, if it is ASCII of at most 32 characters.
 * It is unrolled because one call with exactly the right arguments is by far the fastest way to a
 * short string. A signed byte shows both a NUL and a non-ASCII byte in one comparison.
 */
// prettier-ignore
export function shortAscii(view: DataView, at: number, size: number): string | undefined {
  const a = size > 0 ? view.getInt8(at) : 0;
  if (a <= 0) return a ? undefined : "";
  const b = size > 1 ? view.getInt8(at + 1) : 0;
  if (b <= 0) return b ? undefined : text(a);
  const c = size > 2 ? view.getInt8(at + 2) : 0;
  if (c <= 0) return c ? undefined : text(a,b);
  const d = size > 3 ? view.getInt8(at + 3) : 0;
  if (d <= 0) return d ? undefined : text(a,b,c);
  const e = size > 4 ? view.getInt8(at + 4) : 0;
  if (e <= 0) return e ? undefined : text(a,b,c,d);
  const f = size > 5 ? view.getInt8(at + 5) : 0;
  if (f <= 0) return f ? undefined : text(a,b,c,d,e);
  const g = size > 6 ? view.getInt8(at + 6) : 0;
  if (g <= 0) return g ? undefined : text(a,b,c,d,e,f);
  const h = size > 7 ? view.getInt8(at + 7) : 0;
  if (h <= 0) return h ? undefined : text(a,b,c,d,e,f,g);
  const i = size > 8 ? view.getInt8(at + 8) : 0;
  if (i <= 0) return i ? undefined : text(a,b,c,d,e,f,g,h);
  const j = size > 9 ? view.getInt8(at + 9) : 0;
  if (j <= 0) return j ? undefined : text(a,b,c,d,e,f,g,h,i);
  const k = size > 10 ? view.getInt8(at + 10) : 0;
  if (k <= 0) return k ? undefined : text(a,b,c,d,e,f,g,h,i,j);
  const l = size > 11 ? view.getInt8(at + 11) : 0;
  if (l <= 0) return l ? undefined : text(a,b,c,d,e,f,g,h,i,j,k);
  const m = size > 12 ? view.getInt8(at + 12) : 0;
  if (m <= 0) return m ? undefined : text(a,b,c,d,e,f,g,h,i,j,k,l);
  const n = size > 13 ? view.getInt8(at + 13) : 0;
  if (n <= 0) return n ? undefined : text(a,b,c,d,e,f,g,h,i,j,k,l,m);
  const o = size > 14 ? view.getInt8(at + 14) : 0;
  if (o <= 0) return o ? undefined : text(a,b,c,d,e,f,g,h,i,j,k,l,m,n);
  const p = size > 15 ? view.getInt8(at + 15) : 0;
  if (p <= 0) return p ? undefined : text(a,b,c,d,e,f,g,h,i,j,k,l,m,n,o);
  const q = size > 16 ? view.getInt8(at + 16) : 0;
  if (q <= 0) return q ? undefined : text(a,b,c,d,e,f,g,h,i,j,k,l,m,n,o,p);
  const r = size > 17 ? view.getInt8(at + 17) : 0;
  if (r <= 0) return r ? undefined : text(a,b,c,d,e,f,g,h,i,j,k,l,m,n,o,p,q);
  const s = size > 18 ? view.getInt8(at + 18) : 0;
  if (s <= 0) return s ? undefined : text(a,b,c,d,e,f,g,h,i,j,k,l,m,n,o,p,q,r);
  const t = size > 19 ? view.getInt8(at + 19) : 0;
  if (t <= 0) return t ? undefined : text(a,b,c,d,e,f,g,h,i,j,k,l,m,n,o,p,q,r,s);
  const u = size > 20 ? view.getInt8(at + 20) : 0;
  if (u <= 0) return u ? undefined : text(a,b,c,d,e,f,g,h,i,j,k,l,m,n,o,p,q,r,s,t);
  const v = size > 21 ? view.getInt8(at + 21) : 0;
  if (v <= 0) return v ? undefined : text(a,b,c,d,e,f,g,h,i,j,k,l,m,n,o,p,q,r,s,t,u);
  const w = size > 22 ? view.getInt8(at + 22) : 0;
  if (w <= 0) return w ? undefined : text(a,b,c,d,e,f,g,h,i,j,k,l,m,n,o,p,q,r,s,t,u,v);
  const x = size > 23 ? view.getInt8(at + 23) : 0;
  if (x <= 0) return x ? undefined : text(a,b,c,d,e,f,g,h,i,j,k,l,m,n,o,p,q,r,s,t,u,v,w);
  const y = size > 24 ? view.getInt8(at + 24) : 0;
  if (y <= 0) return y ? undefined : text(a,b,c,d,e,f,g,h,i,j,k,l,m,n,o,p,q,r,s,t,u,v,w,x);
  const z = size > 25 ? view.getInt8(at + 25) : 0;
  if (z <= 0) return z ? undefined : text(a,b,c,d,e,f,g,h,i,j,k,l,m,n,o,p,q,r,s,t,u,v,w,x,y);
  const A = size > 26 ? view.getInt8(at + 26) : 0;
  if (A <= 0) return A ? undefined : text(a,b,c,d,e,f,g,h,i,j,k,l,m,n,o,p,q,r,s,t,u,v,w,x,y,z);
  const B = size > 27 ? view.getInt8(at + 27) : 0;
  if (B <= 0) return B ? undefined : text(a,b,c,d,e,f,g,h,i,j,k,l,m,n,o,p,q,r,s,t,u,v,w,x,y,z,A);
  const C = size > 28 ? view.getInt8(at + 28) : 0;
  if (C <= 0) return C ? undefined : text(a,b,c,d,e,f,g,h,i,j,k,l,m,n,o,p,q,r,s,t,u,v,w,x,y,z,A,B);
  const D = size > 29 ? view.getInt8(at + 29) : 0;
  if (D <= 0) return D ? undefined : text(a,b,c,d,e,f,g,h,i,j,k,l,m,n,o,p,q,r,s,t,u,v,w,x,y,z,A,B,C);
  const E = size > 30 ? view.getInt8(at + 30) : 0;
  if (E <= 0) return E ? undefined : text(a,b,c,d,e,f,g,h,i,j,k,l,m,n,o,p,q,r,s,t,u,v,w,x,y,z,A,B,C,D);
  const F = size > 31 ? view.getInt8(at + 31) : 0;
  if (F <= 0) return F ? undefined : text(a,b,c,d,e,f,g,h,i,j,k,l,m,n,o,p,q,r,s,t,u,v,w,x,y,z,A,B,C,D,E);
  if (size > 32 && view.getInt8(at + 32) !== 0) return undefined;
  return text(a,b,c,d,e,f,g,h,i,j,k,l,m,n,o,p,q,r,s,t,u,v,w,x,y,z,A,B,C,D,E,F);
}
