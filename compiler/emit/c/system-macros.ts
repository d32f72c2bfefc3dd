// Names that a system header may have made macros by the time that ours is included. Ours sets each
// such macro aside while it declares things, and offers the name with `_` added, which a program can
// still spell. Where there is no macro, every name is as the schema has it.
import { namedPartsOf, type NamedShape, usedBy } from "../../../runtime/layout/shape.js";
import type { SchemaModule } from "../../layout/notes.js";
import { type Lines, spaced } from "../common/code.js";
import { typesInOrder } from "../common/modules.js";
import { safeName, wordSet } from "../common/names.js";
import { C, INT_MAX, MACRO_STYLE, memberNamer, prefixedName, typeName } from "./names.js";
import { declareProtocolConstant, type ProtocolConstant } from "./protocols.js";
import { constantDeclaration, integerType } from "./types.js";

/**
 * Macros that stand for something other than a name, so that no member can be called so after them.
 * These are glibc's in lower case, by `gcc -dM -E`, then `I`, `HZ` and a few of macOS and Windows.
 */
const MEMBER_MACROS = wordSet(`
  HZ I _res arp_hln arp_hrd arp_op arp_pln arp_pro dq_bhardlimit dq_bsoftlimit dq_btime dq_curinodes
  dq_curspace dq_ihardlimit dq_isoftlimit dq_itime dq_valid far h_addr h_errno icmp6_data16
  icmp6_data32 icmp6_data8 icmp6_id icmp6_maxdelay icmp6_mtu icmp6_pptr icmp6_seq icmp_data
  icmp_gwaddr icmp_id icmp_ip icmp_lifetime icmp_mask icmp_nextmtu icmp_num_addrs icmp_otime
  icmp_pmvoid icmp_pptr icmp_radv icmp_rtime icmp_seq icmp_ttime icmp_void icmp_wpa ifa_broadaddr
  ifa_dstaddr ifc_buf ifc_req ifr__name ifr_addr ifr_bandwidth ifr_broadaddr ifr_data ifr_dstaddr
  ifr_flags ifr_hwaddr ifr_ifindex ifr_map ifr_metric ifr_mtu ifr_name ifr_netmask ifr_newname
  ifr_qlen ifr_slave interface ip6_flow ip6_hlim ip6_hops ip6_nxt ip6_plen ip6_vfc math_errhandling
  mld_cksum mld_code mld_maxdelay mld_reserved mld_type nd_na_cksum nd_na_code nd_na_flags_reserved
  nd_na_type nd_ns_cksum nd_ns_code nd_ns_reserved nd_ns_type nd_ra_cksum nd_ra_code
  nd_ra_curhoplimit nd_ra_flags_reserved nd_ra_router_lifetime nd_ra_type nd_rd_cksum nd_rd_code
  nd_rd_reserved nd_rd_type nd_rs_cksum nd_rs_code nd_rs_reserved nd_rs_type near no_argument nsaddr
  optional_argument required_argument rip_nets rip_tracefile rr_cksum rr_code rr_seqnum rr_type
  s6_addr s6_addr16 s6_addr32 s_addr sa_handler sa_sigaction si_addr si_addr_lsb si_arch si_band
  si_call_addr si_fd si_int si_lower si_overrun si_pid si_pkey si_ptr si_status si_stime si_syscall
  si_timerid si_uid si_upper si_utime si_value sigev_notify_attributes sigev_notify_function small
  ss_name ss_speed st_atime st_birthtime st_ctime st_mtime stats_ptr th_block th_code th_data th_msg
  th_stuff tsp_hopcnt tsp_time ut_addr ut_time ut_xtime xEOF`);

/** These rename a member in the program as in the header, which works unless both names are taken. */
const RENAMING_MACROS: ReadonlyMap<string, string> = new Map([
  ["d_fileno", "d_ino"],
  ["direct", "dirent"],
  ["rt_mss", "rt_mtu"],
  ["sax25_uid", "sax25_ndigis"],
  ["sipx_action", "sipx_zero"],
  ["sipx_special", "sipx_port"],
  ["ut_name", "ut_user"],
]);

const mayBeMacro = (name: string): boolean => MEMBER_MACROS.has(name) || MACRO_STYLE.test(name);

/** Surrounds a header's declarations with the lines that set macros aside and bring them back. */
export function shieldFromMacros(
  module: SchemaModule,
  protocolConstants: readonly ProtocolConstant[],
  body: string,
): Lines {
  const types = typesInOrder(module);
  const words = new Set(body.match(/\w+/g));
  const secondName = (name: string): string =>
    words.has(`${name}_`) ? secondName(`${name}_`) : `${name}_`;
  // For each name, what follows the `#undef` of its macro. A later entry replaces an earlier one.
  const shields = new Map<string, Lines>();
  const used = types.flatMap(usedBy).map(typeName);
  for (const name of [...used, ...types.flatMap(memberNames)].filter(mayBeMacro)) {
    shields.set(name, []);
  }
  for (const [name, declare] of fileScopeDeclarations(module)) {
    if (mayBeMacro(name)) shields.set(name, [declare(secondName(name))]);
  }
  for (const constant of protocolConstants.filter(({ name }) => mayBeMacro(name))) {
    shields.set(constant.name, [declareProtocolConstant(secondName(constant.name), constant)]);
  }
  for (const name of types.flatMap(unspellableMembers)) {
    const owners = types.filter((type) => memberNames(type).includes(name));
    const macros = [name, ...owners.map((type) => renamingMacro(type, name))];
    shields.set(
      name,
      macros.map((macro) => `#define ${macro} ${secondName(name)}`),
    );
  }
  if (shields.size === 0) return [body];
  const opening = [...shields].flatMap(([name, lines]) => [
    `#pragma push_macro("${name}")`,
    `#ifdef ${name}`,
    `#undef ${name}`,
    ...lines,
    "#endif",
  ]);
  return spaced([
    ["// A macro of one of these names is set aside until the end of this file.", ...opening],
    [body],
    [...shields.keys()].map((name) => `#pragma pop_macro("${name}")`),
  ]);
}

/** Names the macro by which a header tells those that include it what it has renamed a member to. */
function renamingMacro(type: NamedShape, member: string): string {
  return `FIXREC_RENAMED_${type.name.length}${type.name}_${member}`;
}

/** Surrounds code that works on an imported type, so that each name means what it did in that header. */
export function shieldImported(type: NamedShape, code: Lines): Lines {
  const members = memberNames(type);
  const names = [...new Set([type, ...usedBy(type)].map(typeName).concat(members))];
  const shielded = names.filter((name) => mayBeMacro(name) || RENAMING_MACROS.has(name));
  const opening = shielded.flatMap((name) => {
    const renamed = renamingMacro(type, name);
    return [
      `#pragma push_macro("${name}")`,
      mayBeMacro(name) && `#undef ${name}`,
      ...(MEMBER_MACROS.has(name) || RENAMING_MACROS.has(name)
        ? [`#ifdef ${renamed}`, `#undef ${name}`, `#define ${name} ${renamed}`, "#endif"]
        : []),
    ];
  });
  return [...opening, ...code, ...shielded.map((name) => `#pragma pop_macro("${name}")`)];
}

function memberNames(shape: NamedShape): string[] {
  return shape.kind === "enum" ? [] : namedPartsOf(shape).map(memberNamer(shape));
}

/**
 * A member has one name only, so it is renamed just where its macro is known to be in the way.
 * `#ifdef` is also true of a macro such as `MAX(a, b)`, beside which the member `MAX` works.
 */
function unspellableMembers(shape: NamedShape): string[] {
  const names = memberNames(shape);
  const meanings = names.map((name) => RENAMING_MACROS.get(name) ?? name);
  const isTwice = (meaning: string | undefined): boolean =>
    meaning !== undefined && meanings.indexOf(meaning) !== meanings.lastIndexOf(meaning);
  return names.filter((name) => MEMBER_MACROS.has(name) || isTwice(RENAMING_MACROS.get(name)));
}

type Declaration = readonly [name: string, declareAs: (name: string) => string | undefined];

/**
 * Lists the header's constants, types and enumerators, each with a way to declare it by another
 * name.
 */
function fileScopeDeclarations(module: SchemaModule): Declaration[] {
  const constant = (name: string, value: bigint): Declaration => [
    name,
    (other) => constantDeclaration(other, value),
  ];
  const constants = module.items.flatMap((item) =>
    item.kind === "constant" ? [constant(safeName(item.name, C), item.value)] : [],
  );
  const types = typesInOrder(module).flatMap((shape): Declaration[] => {
    const name = typeName(shape);
    const type = shape.kind === "enum" ? integerType(shape) : `struct ${name}`;
    const choices = shape.kind === "enum" ? shape.members : "arms" in shape ? shape.arms : [];
    return [
      [name, (other) => `typedef ${type} ${other};`],
      ...choices
        .filter(({ number }) => number <= INT_MAX)
        .map((choice) => constant(prefixedName(shape, choice.name), BigInt(choice.number))),
    ];
  });
  return [...constants, ...types];
}
