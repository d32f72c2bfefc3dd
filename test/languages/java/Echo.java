import fixrec.*;
import java.nio.ByteBuffer;
import java.nio.file.*;
import java.util.*;

/**
 * For each line "Protocol chunkSize hex hex ..." of a file, feeds a new peer each hex in chunks, and
 * sends every frame back, so that a call which came in awaits an answer too. Prints the hello, each
 * frame with the bytes that it is sent as, and how the input ended.
 */
public class Echo {
    public static void main(String[] arguments) throws Exception {
        for (String line : Files.readAllLines(Path.of(arguments[0]))) {
            String[] words = line.split(" ");
            Protocol<?> protocol = (Protocol<?>) Class.forName(words[0]).getField("PROTOCOL").get(null);
            System.out.println(echo(new Peer<>(protocol), Integer.parseInt(words[1]), words));
        }
    }

    static <T> String echo(Peer<T> peer, int chunkSize, String[] words) throws Exception {
        HexFormat hex = HexFormat.of();
        StringJoiner out = new StringJoiner(" | ").add(hex.formatHex(peer.hello()));
        ByteBuffer chunk = chunkSize % 2 == 0 ? ByteBuffer.allocateDirect(chunkSize) : ByteBuffer.allocate(chunkSize);
        try {
            for (String word : Arrays.copyOfRange(words, 2, words.length)) {
                byte[] bytes = hex.parseHex(word);
                for (int at = 0; at < bytes.length; at += chunkSize) {
                    chunk.clear().put(bytes, at, Math.min(chunkSize, bytes.length - at)).flip();
                    for (T frame : peer.receive(chunk)) out.add(show(frame) + " " + hex.formatHex(peer.send(frame)));
                }
            }
            peer.end();
            return out.add("end").toString();
        } catch (PeerException e) {
            for (Object frame : e.messages()) out.add(show(frame));
            return out.add(e.code() + " " + e.getMessage()).toString();
        }
    }

    static String show(Object frame) throws Exception {
        StringJoiner parts = new StringJoiner(" ").add(frame.getClass().getSimpleName());
        for (var part : frame.getClass().getRecordComponents()) {
            Object value = part.getAccessor().invoke(frame);
            parts.add(value instanceof CallFrame.Failure ? value.toString() : Driver.show(value));
        }
        return parts.toString();
    }
}
