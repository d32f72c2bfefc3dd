// The protocol allows messages only between `initialize` and `shutdown`. The library does not check.
import {
  ErrorCodes,
  Message,
  type MessageStrategy,
  type MessageWriter,
  type ResponseMessage,
} from "vscode-languageserver";

export class Lifecycle {
  phase: "new" | "serving" | "shut down" = "new";

  /**
   * Before `initialize` and after `shutdown`, the gate refuses a request through `writer`, and
   * drops a notification.
   */
  gate(writer: MessageWriter): MessageStrategy {
    return {
      handleMessage: (message, next) => {
        if (!Message.isRequest(message) && !Message.isNotification(message)) return next(message);
        const error = this.#refusalOf(message.method);
        if (!error) return next(message);
        if (!Message.isRequest(message)) return undefined;
        const response: ResponseMessage = { jsonrpc: "2.0", id: message.id, error };
        return writer.write(response);
      },
    };
  }

  #refusalOf(method: string): ResponseMessage["error"] {
    if (method === "exit") return undefined;
    if (this.phase === "shut down")
      return { code: ErrorCodes.InvalidRequest, message: "only `exit` can follow `shutdown`" };
    if (this.phase === "new" && method !== "initialize")
      return { code: ErrorCodes.ServerNotInitialized, message: "`initialize` must come first" };
    if (this.phase === "serving" && method === "initialize")
      return { code: ErrorCodes.InvalidRequest, message: "`initialize` can be sent only once" };
    return undefined;
  }
}
