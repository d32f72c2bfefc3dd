import fixrec.*;
import java.util.*;
import java.util.concurrent.Callable;

/** Prints what a peer of store.fixrec does when it is used rightly and wrongly. */
public class Sending {
    public static void main(String[] arguments) throws Exception {
        Peer<Store> peer = new Peer<>(Store.PROTOCOL, 20);
        print("early", () -> peer.send(new Store.ByeMessage()));
        print("ready", () -> peer.isReady() + " " + peer.receive(peer.hello()) + " " + peer.isReady());
        print("null", () -> peer.send(null));
        print("range", () -> peer.send(new Store.GetCall(1, 65536)));
        print("nested", () -> peer.send(new Store.PutCall(1, null)));
        print("id", () -> peer.send(new Store.GetCall(-1, 0)));
        print("failure", () -> peer.send(new Store.GetFailure(1, null)));
        print("long", () -> peer.send(new Store.NoteMessage("1234567")));
        print("longest", () -> peer.send(new Store.NoteMessage("123456")).length);
        print("call", () -> peer.send(new Store.GetCall(1, 258)));
        print("again", () -> peer.send(new Store.CountCall(1)));
        print("ids", () -> peer.nextCallId() + " " + peer.nextCallId());
        print("part", () -> peer.receive(HexFormat.of().parseHex("ff01000401000000ff"), 1, 7));
        print("freed", () -> peer.send(new Store.CountCall(1)));
        print("fault", () -> peer.receive(new byte[] {9, 0}));
        print("receive", () -> peer.receive(new byte[] {2, 1}));
        print("send", () -> peer.send(new Store.ByeMessage()));
        print("limit", () -> new Peer<>(Store.PROTOCOL, 0));
        Store reply = new Store.SplitReply(1, new String[] {"a"});
        print("equal", () -> reply + " " + reply.equals(new Store.SplitReply(1, new String[] {"a"})) + " "
                + reply.equals(new Store.SplitReply(2, new String[] {"a"})));
    }

    static void print(String name, Callable<Object> action) {
        Object result;
        try {
            result = action.call();
        } catch (Exception e) {
            result = e.getClass().getSimpleName() + " " + e.getMessage();
        }
        System.out.println(name + "=" + (result instanceof byte[] bytes ? HexFormat.of().formatHex(bytes) : result));
    }
}
