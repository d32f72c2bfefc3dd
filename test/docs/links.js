import fs from "node:fs";
import path from "node:path";
import { root } from "../support/project.js";
import { anchorsOf, relativeLinksOf } from "./manual.js";

/** The links of a page, in the checkout or at an absolute path, whose file or heading is missing. */
export function brokenLinksOf(page) {
  return relativeLinksOf(page).filter((link) => {
    const [file, anchor] = link.split("#");
    const target = path.resolve(root, file ? path.join(path.dirname(page), file) : page);
    return !fs.existsSync(target) || (anchor && !anchorsOf(target).includes(anchor));
  });
}
