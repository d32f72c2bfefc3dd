import fixrec.*;
import java.io.*;
import java.net.*;

/** Connects to a port of this machine, makes three calls, answers calls, and prints all else that comes. */
public class StoreClient {
    public static void main(String[] arguments) throws Exception {
        try (Socket socket = new Socket("127.0.0.1", Integer.parseInt(arguments[0]))) {
            Peer<Store> peer = new Peer<>(Store.PROTOCOL);
            InputStream in = socket.getInputStream();
            OutputStream out = socket.getOutputStream();
            out.write(peer.hello());
            while (!peer.isReady()) peer.receive(in.readNBytes(1));
            out.write(peer.send(new Store.GetCall(peer.nextCallId(), 7)));
            out.write(peer.send(new Store.SplitCall(peer.nextCallId(), "a b")));
            out.write(peer.send(new Store.CountCall(peer.nextCallId())));
            byte[] chunk = new byte[8192];
            for (int count; (count = in.read(chunk)) >= 0; ) {
                for (Store frame : peer.receive(chunk, 0, count)) {
                    Store answer = answerTo(frame);
                    if (answer == null) System.out.println(frame);
                    else out.write(peer.send(answer));
                }
            }
            peer.end();
        }
    }

    static Store answerTo(Store frame) {
        if (frame instanceof Store.GetCall get) return new Store.GetReply(get.id(), get.value() == 0 ? null : 1);
        if (frame instanceof Store.SplitCall split) return new Store.SplitReply(split.id(), split.value().split(" "));
        if (frame instanceof Store.PutCall put) return new Store.PutFailure(put.id(), CallFrame.Failure.BUSY);
        return frame instanceof Store.NoticeMessage notice ? new Store.NoticeMessage(notice.value() + 1) : null;
    }
}
