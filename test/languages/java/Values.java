import java.lang.reflect.*;
import java.math.*;
import java.nio.ByteBuffer;
import java.nio.file.*;
import java.time.*;
import java.util.*;

/**
 * Works on the field v of a record. For each line "write Type value" of a file it prints the bytes,
 * for "read Type hex" the value, and for "new Type" a new record. A refusal prints its message.
 */
public class Values {
    public static void main(String[] arguments) throws Exception {
        List<String> results = new ArrayList<>();
        for (String line : Files.readAllLines(Path.of(arguments[0]))) {
            String[] parts = line.split(" ");
            try {
                results.add(run(parts[0], Class.forName(parts[1]), parts[parts.length - 1]));
            } catch (InvocationTargetException e) {
                if (!(e.getCause() instanceof IllegalArgumentException)) throw e;
                results.add(e.getCause().getMessage());
            }
        }
        System.out.print(String.join("\n", results));
    }

    static String run(String verb, Class<?> type, String text) throws Exception {
        Object record = type.getConstructor().newInstance();
        if (verb.equals("new")) return record.toString();
        Field field = type.getField("v");
        if (verb.equals("read")) {
            ByteBuffer buffer = ByteBuffer.wrap(HexFormat.of().parseHex(text));
            return show(field.get(type.getMethod("deserialize", ByteBuffer.class).invoke(null, buffer)));
        }
        byte[] bytes = new byte[type.getField("SIZE").getInt(null)];
        Arrays.fill(bytes, (byte) 0xa5);
        field.set(record, parse(field.getType(), text));
        type.getMethod("serialize", ByteBuffer.class, type).invoke(null, ByteBuffer.wrap(bytes), record);
        return HexFormat.of().formatHex(bytes);
    }

    /** A float is shown as its bits, and a string as its units, both in hex. */
    static String show(Object value) {
        if (value instanceof Float number) return HexFormat.of().toHexDigits(Float.floatToIntBits(number));
        if (!(value instanceof String text)) return String.valueOf(value);
        return String.join("", text.chars().mapToObj(unit -> HexFormat.of().toHexDigits((char) unit)).toList());
    }

    static Object parse(Class<?> type, String text) {
        if (text.equals("null")) return null;
        if (type.isArray()) {
            String[] items = text.split(",");
            Object array = Array.newInstance(type.getComponentType(), items.length);
            for (int i = 0; i < items.length; i++) Array.set(array, i, parse(type.getComponentType(), items[i]));
            return array;
        }
        return switch (type.getSimpleName()) {
            case "int", "Integer" -> Integer.valueOf(text);
            case "float", "Float" -> Float.valueOf(text);
            case "BigInteger" -> new BigInteger(text);
            case "BigDecimal" -> new BigDecimal(text);
            case "Instant" -> Instant.parse(text);
            case "LocalDate" -> LocalDate.parse(text);
            case "Figure" -> new Figure.RealArm(Double.parseDouble(text));
            default -> ByteBuffer.wrap(HexFormat.of().parseHex(text)).asCharBuffer().toString();
        };
    }
}
