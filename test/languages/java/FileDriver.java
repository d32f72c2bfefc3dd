import fixrec.RecordFile;
import fixrec.RecordFileException;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** Answers each line of input, which is a verb, a name for an open file and arguments. Values are in hex. */
public class FileDriver {
    record Opened(RecordFile<Object> file, Class<?> type) {
        Object parse(String hex) throws Exception {
            return codecOf(type).apply(ByteBuffer.wrap(HexFormat.of().parseHex(hex)));
        }

        String show(Object value) throws Exception {
            ByteBuffer buffer = SCRATCH.clear();
            type.getMethod("serialize", ByteBuffer.class, type).invoke(null, buffer, value);
            return HexFormat.of().formatHex(buffer.array(), 0, buffer.position());
        }
    }

    static final ByteBuffer SCRATCH = ByteBuffer.allocate(1 << 20);
    static final Map<String, Opened> FILES = new HashMap<>();

    public static void main(String[] arguments) throws Exception {
        BufferedReader in = new BufferedReader(new InputStreamReader(System.in, "UTF-8"));
        for (String line; (line = in.readLine()) != null; ) {
            try {
                System.out.println(run(line.split("\t")));
            } catch (Exception e) {
                System.out.println(describe(e));
            }
        }
    }

    static String describe(Throwable e) {
        if (e instanceof UncheckedIOException) return describe(e.getCause());
        if (!(e instanceof RecordFileException fault)) return e.getClass().getSimpleName() + " " + e.getMessage();
        return fault.code() + (fault.index().isPresent() ? "@" + fault.index().getAsLong() : "") + " " + fault.getReason();
    }

    @SuppressWarnings("unchecked")
    static Function<ByteBuffer, Object> codecOf(Class<?> type) throws Exception {
        return (Function<ByteBuffer, Object>) type.getField("CODEC").get(null);
    }

    static Object run(String[] words) throws Exception {
        Opened opened = FILES.get(words[1]);
        RecordFile<Object> file = opened == null ? null : opened.file;
        switch (words[0]) {
            case "create", "open", "openToWrite" -> FILES.put(words[1], open(words[0], words[2], Path.of(words[3])));
            case "read" -> {
                Opened once = open("open", words[1], Path.of(words[2]));
                try (RecordFile<Object> closed = once.file) {
                    return scan(once, closed.iterator());
                }
            }
            case "scan" -> { return scan(opened, file.iterator()); }
            case "length" -> { return file.length(); }
            case "get" -> { return opened.show(file.get(Long.parseLong(words[2]))); }
            case "append" -> { for (int i = 2; i < words.length; i++) file.append(opened.parse(words[i])); }
            case "appendNull" -> file.append(null);
            case "set" -> file.set(Long.parseLong(words[2]), opened.parse(words[3]));
            case "commit" -> file.commit();
            case "rollback" -> file.rollback();
            case "refresh" -> file.refresh();
            case "close" -> file.close();
            case "interrupted" -> {
                Thread.currentThread().interrupt();
                Object result = run(java.util.Arrays.copyOfRange(words, 1, words.length));
                return Thread.interrupted() ? result : "the interrupt was lost";
            }
            case "copy" -> java.nio.file.Files.readAllBytes(Path.of(words[1]));
            case "churn" -> churn(Path.of(words[1]));
            case "setAhead" -> {
                Iterator<Object> records = file.iterator();
                records.next();
                file.set(1, opened.parse(words[2]));
                return opened.show(records.next());
            }
            default -> throw new AssertionError(words[0]);
        }
        return "ok";
    }

    static Opened open(String verb, String name, Path path) throws Exception {
        Class<?> type = Class.forName(name);
        Function<ByteBuffer, Object> codec = codecOf(type);
        if (verb.equals("create")) return new Opened(RecordFile.create(path, codec), type);
        return new Opened(verb.equals("open") ? RecordFile.open(path, codec) : RecordFile.openToWrite(path, codec), type);
    }

    /** Gives each record or its error, and checks that `get` agrees. */
    static String scan(Opened opened, Iterator<Object> records) throws Exception {
        List<String> results = new ArrayList<>();
        for (long index = 0; records.hasNext(); index++) {
            try {
                String shown = opened.show(records.next());
                results.add(shown.equals(opened.show(opened.file.get(index))) ? shown : "get differs");
            } catch (UncheckedIOException e) {
                results.add(describe(e));
            }
        }
        return "[" + String.join("|", results) + "]";
    }

    /** Never ends. After commit n there are n trades, of which the first and the last have n lots. */
    static void churn(Path path) throws Exception {
        try (RecordFile<Trade> file = RecordFile.openToWrite(path, Trade.CODEC)) {
            while (true) {
                Trade trade = new Trade();
                trade.lots = (int) file.length() + 1;
                file.append(trade);
                file.set(0, trade);
                file.commit();
                System.out.println(trade.lots);
            }
        }
    }
}
