import java.nio.*;
import java.util.*;
import java.util.concurrent.Callable;
import java.util.function.Consumer;

/** Prints a line "name=result" for each case of a type with a tail. */
public class Tails {
    public static void main(String[] arguments) {
        run("post", () -> hex(bytesOf(post())));
        run("sizes", () -> Post.SIZE + " " + Post.sizeOf(post()) + " " + Post.sizeAt(bytesOf(post()).limit(Post.SIZE + 4)));
        run("sequence", () -> {
            ByteBuffer buffer = ByteBuffer.allocateDirect(200);
            Post.serialize(buffer, post());
            Body.serialize(buffer, new Body.TextArm("abc"));
            Post.serialize(buffer, new Post());
            Post first = Post.deserialize(buffer.flip());
            return first.equals(post()) + " " + Body.sizeAt(buffer, buffer.position()) + " " + Body.deserialize(buffer)
                    + " " + Post.deserializeInto(first, buffer) + " " + buffer.remaining();
        });
        run("apart", () -> {
            ByteBuffer whole = bytesOf(post());
            ByteBuffer tail = ByteBuffer.wrap(Arrays.copyOfRange(whole.array(), Post.SIZE + 4, whole.limit()));
            return Post.read(whole.limit(Post.SIZE), 0, tail, new Post()).equals(post());
        });
        ByteBuffer small = ByteBuffer.allocate(Post.sizeOf(post())).position(1);
        run("overflow", () -> {
            Post.serialize(small, post());
            return "written";
        });
        run("untouched", () -> small.position() + " " + hex(small).matches("0+"));
        run("underflow", () -> Post.deserialize(bytesOf(post()).limit(50)));
        run("index", () -> Post.deserialize(bytesOf(post()).putInt(Post.SIZE, -1), 0));
        run("stated", () -> Post.sizeAt(bytesOf(post()).putInt(Post.SIZE, -1)));
        run("turn", () -> Post.deserialize(bytesOf(post()).put(Post.SIZE + 8, (byte) 4)));
        run("count", () -> Post.deserialize(bytesOf(post()).putInt(14, -1)));
        run("unbacked", () -> Grid.deserialize(ByteBuffer.allocate(12).put(7, (byte) 4)));
        run("leftover", () -> Body.deserialize(ByteBuffer.allocate(14).put(9, (byte) 1)));
        run("null", () -> {
            Post post = post();
            post.tags[0].name = null;
            return Post.sizeOf(post);
        });
        run("arm", () -> Letter.sizeOf(new Letter()));
        run("huge", () -> {
            Grid grid = new Grid();
            grid.rows = new long[1 << 16][];
            Arrays.fill(grid.rows, new long[1 << 16]);
            return Grid.sizeOf(grid);
        });
        run("surrogates", () -> texts(value -> {
            value.plain = "\udc00\ud83d\ude00\ud800";
            value.wide = "\ud800a";
            value.host = "A\0";
        }));
        run("strict", () -> texts(value -> value.exact = "\ud800"));
        run("ascii", () -> texts(value -> value.ascii = "\u00e9"));
        run("ebcdic", () -> texts(value -> value.host = "\u20ac"));
        run("defaults", () -> new Texts().plain + " " + new tail() + " " + tail.sizeOf(new tail()));
        run("wide", () -> {
            Wide wide = new Wide();
            wide.f4095 = "end";
            ByteBuffer buffer = ByteBuffer.allocate(Wide.sizeOf(wide));
            Wide.serialize(buffer, 0, wide);
            return buffer.limit() + " " + Wide.deserialize(buffer).equals(wide);
        });
    }

    static Post post() {
        Post post = new Post();
        post.id = 258;
        post.title = "a\0\u00e9";
        post.tags = new Tag[] {new Tag()};
        post.tags[0].name = "xy";
        post.tags[0].rank = 7;
        post.photo = new byte[] {9};
        post.flags = new int[] {1, 2, 7};
        return post;
    }

    static ByteBuffer bytesOf(Post post) {
        ByteBuffer buffer = ByteBuffer.allocate(Post.sizeOf(post));
        Post.serialize(buffer, 0, post);
        return buffer;
    }

    /** Gives the tail of a value that `change` has set. */
    static String texts(Consumer<Texts> change) {
        Texts value = new Texts();
        change.accept(value);
        ByteBuffer buffer = ByteBuffer.allocate(Texts.sizeOf(value));
        Texts.serialize(buffer, value);
        return hex(buffer).substring(2 * (Texts.SIZE + 4));
    }

    static String hex(ByteBuffer buffer) {
        return HexFormat.of().formatHex(buffer.array());
    }

    static void run(String name, Callable<Object> action) {
        try {
            System.out.println(name + "=" + action.call());
        } catch (Exception e) {
            Class<?> type = e.getClass().isAnonymousClass() ? e.getClass().getSuperclass() : e.getClass();
            System.out.println(name + "=" + type.getSimpleName() + " " + e.getMessage());
        }
    }
}
