// The protocol allows requests only between `initialize` and `shutdown`. The library does not check.
import { ErrorCodes, ResponseError } from "vscode-languageserver";

export class Lifecycle {
  phase: "new" | "serving" | "shut down" = "new";

  /** The same handler, which refuses a request at any other time. */
  guard<Params, Result>(handler: (params: Params) => Result): (params: Params) => Result {
    return (params) => {
      if (this.phase === "serving") return handler(params);
      throw this.phase === "new"
        ? new ResponseError(ErrorCodes.ServerNotInitialized, "`initialize` must come first")
        : new ResponseError(ErrorCodes.InvalidRequest, "only `exit` can follow `shutdown`");
    };
  }
}
