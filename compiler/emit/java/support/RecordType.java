package fixrec;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * What a generated {@code CODEC} says of its type. The two share only interfaces of the JDK, so that
 * the generated classes compile without this package.
 *
 * @param versions the oldest comes first, and today's last
 * @param writing null if the type has a tail
 */
record RecordType<T>(String name, List<Version<T>> versions, Writing<T> writing) {
    /** The reader makes today's value from the bytes at a buffer's position. */
    record Version<T>(long number, String fingerprint, int size, boolean hasTail, Function<ByteBuffer, T> reader) {}

    /** The writer stores a value at a buffer's position. */
    record Writing<T>(BiConsumer<ByteBuffer, T> writer, int alignment, boolean isExtended, List<String> layoutParts) {
        byte[] layout() {
            return String.join("", layoutParts).getBytes(StandardCharsets.UTF_8);
        }
    }

    static <T> RecordType<T> of(Function<ByteBuffer, T> codec) {
        if (!(codec instanceof Supplier<?> supplier && supplier.get() instanceof Map<?, ?> facts)) {
            throw new IllegalArgumentException("expected the CODEC of a generated record or union, got " + codec);
        }
        List<Map<?, ?>> versions = fact(facts, "versions");
        Map<?, ?> writing = fact(facts, "writing");
        return new RecordType<>(
                fact(facts, "name"),
                versions.stream().map(RecordType::<T>versionOf).toList(),
                writing.isEmpty() ? null : writingOf(writing));
    }

    Version<T> today() {
        return versions.get(versions.size() - 1);
    }

    /** Gives the version that reads a file, or null. Its number decides among those of one fingerprint. */
    Version<T> find(String fingerprint, long number) {
        if (today().fingerprint.equals(fingerprint)) return today();
        Version<T> newest = null;
        for (Version<T> version : versions) {
            if (!version.fingerprint.equals(fingerprint)) continue;
            if (version.number == number) return version;
            newest = version;
        }
        return newest;
    }

    RecordType<T> checkWritable() {
        if (writing != null) return this;
        throw new IllegalArgumentException(name + " has a tail, and Java writes files only of types without one");
    }

    private static <T> Version<T> versionOf(Map<?, ?> facts) {
        return new Version<>(
                fact(facts, "version"),
                fact(facts, "fingerprint"),
                fact(facts, "size"),
                fact(facts, "hasTail"),
                fact(facts, "reader"));
    }

    private static <T> Writing<T> writingOf(Map<?, ?> facts) {
        return new Writing<>(
                fact(facts, "writer"), fact(facts, "alignment"), fact(facts, "isExtended"), fact(facts, "layout"));
    }

    @SuppressWarnings("unchecked")
    private static <V> V fact(Map<?, ?> facts, String name) {
        return (V) facts.get(name);
    }
}
