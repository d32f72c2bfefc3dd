import fixrec.RecordFile;
import java.lang.reflect.*;
import java.nio.*;
import java.nio.file.*;
import java.util.*;
import java.util.function.Function;

/**
 * For each line "Type version hex" of a file, reads that version's bytes and prints the value as
 * today's bytes, or with the word "show" after them as text. A failure prints its message.
 * A line "Type file path" prints the records of a file as today's bytes.
 */
public class Older {
    public static void main(String[] arguments) throws Exception {
        List<String> results = new ArrayList<>();
        for (String line : Files.readAllLines(Path.of(arguments[0]))) {
            try {
                results.add(read(line.split(" ")));
            } catch (InvocationTargetException e) {
                results.add(e.getCause() instanceof BufferUnderflowException ? "short" : "" + e.getCause());
            }
        }
        System.out.print(String.join("\n", results));
    }

    static String read(String[] words) throws Exception {
        Class<?> type = Class.forName(words[0]);
        Object codec = type.getField("CODEC").get(null);
        if (words[1].equals("file")) return readFile(type, codec, Path.of(words[2]));
        Object version = codec.getClass().getMethod("atVersion", long.class).invoke(codec, Long.parseLong(words[1]));
        ByteBuffer stored = ByteBuffer.wrap(HexFormat.of().parseHex("ff" + words[2])).position(1);
        Object value = version.getClass().getMethod("deserialize", ByteBuffer.class).invoke(version, stored);
        if (stored.hasRemaining()) return "left over";
        return words.length > 3 ? value.toString() : asToday(type, value);
    }

    @SuppressWarnings("unchecked")
    static String readFile(Class<?> type, Object codec, Path path) throws Exception {
        StringJoiner records = new StringJoiner(" ");
        try (RecordFile<Object> file = RecordFile.open(path, (Function<ByteBuffer, Object>) codec)) {
            for (Object value : file) records.add(asToday(type, value));
        }
        return records.toString();
    }

    static String asToday(Class<?> type, Object value) throws Exception {
        ByteBuffer today = TODAY.clear();
        type.getMethod("serialize", ByteBuffer.class, type).invoke(null, today, value);
        return HexFormat.of().formatHex(today.array(), 0, today.position());
    }

    static final ByteBuffer TODAY = ByteBuffer.allocate(1 << 24);
}
