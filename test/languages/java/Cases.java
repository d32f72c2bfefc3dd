import com.example.*;
import java.math.BigDecimal;
import java.nio.*;
import java.nio.channels.FileChannel;
import java.nio.file.*;
import java.util.HexFormat;
import java.util.concurrent.Callable;

/** Prints a line "name=result" for each case. */
public class Cases {
    public static void main(String[] arguments) {
        run("cut", () -> text("a\ud83d\ude00", "a", "k"));
        run("surrogate", () -> text("\ud800bc", "abcd", ""));
        run("nul", () -> text("abcd\0", "", ""));
        run("ascii", () -> text("", "abc\u00e9", ""));
        run("strict", () -> text("", "", "abc"));
        run("null", () -> text(null, "", ""));
        run("range", () -> order(65536, "1", ByteBuffer.allocate(15)));
        run("rounding", () -> order(1, "1.005", ByteBuffer.allocate(15)));
        run("overflow", () -> order(1, "1", ByteBuffer.allocate(14)));
        run("underflow", () -> Order.deserialize(ByteBuffer.allocate(14)));
        run("index", () -> Order.deserialize(ByteBuffer.allocate(15), 1));
        run("tag", () -> Event.deserialize(ByteBuffer.allocate(5)));
        run("defaults", () -> new String_().toString().replace("\n", "LF").replace("\u00e9", "E"));
        run("constants", () -> CasesConstants.LIMIT + " " + Long.toUnsignedString(CasesConstants.HUGE));
        run("facts", () -> Money.SIZE + " " + Money.VERSION + " " + Money.FINGERPRINT);
        run("wide", () -> {
            Wide wide = new Wide();
            wide.f4095 = "end";
            ByteBuffer buffer = ByteBuffer.allocate(Wide.SIZE);
            Wide.serialize(buffer, 0, wide);
            return Wide.deserialize(buffer).equals(wide) + " " + wide.equals(new Wide()) + " " + wide.toString().endsWith("f4095=end]");
        });
        run("mapped", () -> {
            try (var file = FileChannel.open(Path.of("mapped"), StandardOpenOption.CREATE, StandardOpenOption.READ, StandardOpenOption.WRITE)) {
                ByteBuffer buffer = file.map(FileChannel.MapMode.READ_WRITE, 0, 20).position(1);
                return order(258, "-0.01", buffer) + " " + buffer.position() + " " + buffer.order();
            }
        });
    }

    static String text(String name, String code, String key) {
        Text text = new Text();
        text.name = name;
        text.code = code;
        text.key = key;
        ByteBuffer buffer = ByteBuffer.allocate(Text.SIZE);
        Text.serialize(buffer, text);
        return HexFormat.of().formatHex(buffer.array());
    }

    static Order order(int lots, String amount, ByteBuffer buffer) {
        Order order = new Order();
        order.lots = lots;
        order.lines = new Money[] {new Money(), new Money()};
        order.lines[1].amount = new BigDecimal(amount);
        Order.serialize(buffer, order);
        return Order.deserialize(buffer, buffer.position() - Order.SIZE);
    }

    static void run(String name, Callable<Object> action) {
        try {
            System.out.println(name + "=" + action.call());
        } catch (BufferOverflowException | BufferUnderflowException e) {
            System.out.println(name + "=" + e.getClass().getSuperclass().getSimpleName() + " " + e.getMessage());
        } catch (Exception e) {
            System.out.println(name + "=" + e.getClass().getSimpleName() + " " + e.getMessage());
        }
    }
}
