import java.lang.reflect.*;
import java.math.BigDecimal;
import java.nio.*;
import java.nio.charset.StandardCharsets;
import java.nio.file.*;
import java.time.Instant;
import java.util.*;

/** For each line "Type hex" of a file, prints "refused", "short", or the value and the bytes written back. */
public class Driver {
    public static void main(String[] arguments) throws Exception {
        List<String> results = new ArrayList<>();
        for (String line : Files.readAllLines(Path.of(arguments[0]))) {
            String[] parts = line.split(" ");
            results.add(roundTrip(Class.forName(parts[0]), HexFormat.of().parseHex(parts[1]), results.size()));
        }
        System.out.print(String.join("\n", results));
    }

    static String roundTrip(Class<?> type, byte[] bytes, int turn) throws Exception {
        ByteBuffer buffer = newBuffer(bytes, turn);
        Object value;
        try {
            value = type.getMethod("deserialize", ByteBuffer.class).invoke(null, buffer);
        } catch (InvocationTargetException e) {
            if (buffer.position() != 1) return "moved by a failure";
            if (e.getCause() instanceof IllegalArgumentException) return "refused";
            if (e.getCause() instanceof BufferUnderflowException) return "short";
            throw e;
        }
        int sizeRead = buffer.position() - 1;
        Object twin = type.isInterface()
                ? type.getMethod("deserialize", ByteBuffer.class, int.class).invoke(null, buffer, 1)
                : type.getMethod("deserializeInto", type, ByteBuffer.class, int.class).invoke(null, used(type), buffer, 1);
        if (!value.equals(twin) || value.hashCode() != twin.hashCode()) return value + " differs from " + twin;
        if (!type.isInterface()) USED.put(type, twin);
        // Mending text makes it at most three times as long.
        bytes = new byte[3 * bytes.length];
        Arrays.fill(bytes, (byte) 0xa5);
        buffer = newBuffer(bytes, turn);
        try {
            type.getMethod("serialize", ByteBuffer.class, type).invoke(null, buffer, value);
        } catch (InvocationTargetException e) {
            if (e.getCause() instanceof IllegalArgumentException) return sizeRead + " " + show(value) + " unwritable";
            throw e;
        }
        buffer.get(1, bytes);
        return sizeRead + " " + show(value) + " " + HexFormat.of().formatHex(bytes, 0, buffer.position() - 1);
    }

    static ByteBuffer newBuffer(byte[] bytes, int turn) {
        ByteBuffer buffer = turn % 3 == 0 ? ByteBuffer.allocateDirect(bytes.length + 1) : ByteBuffer.allocate(bytes.length + 1);
        return buffer.order(turn % 2 == 0 ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN).put(1, bytes).position(1);
    }

    static final Map<Class<?>, Object> USED = new HashMap<>();

    static Object used(Class<?> type) throws Exception {
        return USED.containsKey(type) ? USED.remove(type) : type.getConstructor().newInstance();
    }

    static String show(Object value) throws Exception {
        if (value == null) return "null";
        if (value instanceof String text) return show(text.getBytes(StandardCharsets.UTF_8));
        if (value instanceof byte[] bytes) return "x" + HexFormat.of().formatHex(bytes);
        if (value instanceof BigDecimal decimal) return decimal.toPlainString();
        if (value instanceof Instant time) {
            return BigDecimal.valueOf(time.getEpochSecond(), -9).add(BigDecimal.valueOf(time.getNano())).toPlainString();
        }
        if (value instanceof Float || value instanceof Double) {
            double number = ((Number) value).doubleValue();
            return Double.isNaN(number) ? "NaN" : "" + Double.doubleToLongBits(number);
        }
        Class<?> type = value.getClass();
        StringJoiner parts = new StringJoiner(",", "[", "]");
        if (type.isArray()) {
            for (int i = 0; i < Array.getLength(value); i++) parts.add(show(Array.get(value, i)));
        } else if (type.isMemberClass()) {
            parts.add(type.getSimpleName().toLowerCase(Locale.ROOT));
            for (RecordComponent part : type.getRecordComponents()) parts.add(show(part.getAccessor().invoke(value)));
        } else if (type.getClassLoader() == null || type.isEnum() || type.isRecord()) {
            return value.toString();
        } else {
            for (Field field : type.getFields()) {
                if (!Modifier.isStatic(field.getModifiers())) parts.add(show(field.get(value)));
            }
        }
        return parts.toString();
    }
}
