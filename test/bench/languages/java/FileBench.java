import fixrec.RecordFile;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.zip.CRC32;

/** Prints "record side generated baseline" in nanoseconds, the median of several rounds. */
public class FileBench {
    static final int COUNT = 1_000_000;
    static final int STRIDE = Tick.SIZE + 4;
    static final long[] INDEXES = new Random(1).longs(20_000, 0, COUNT).toArray();
    /** Keeps the records, so that neither side can leave their making out. */
    static final Tick[] KEPT = new Tick[1024];

    /** Gives the sum of the ids that it has read. */
    interface Pass {
        long run() throws IOException;
    }

    public static void main(String[] arguments) throws IOException {
        Path path = Path.of("ticks.rec");
        try (RecordFile<Tick> file = RecordFile.create(path, Tick.CODEC)) {
            Tick tick = new Tick();
            for (; tick.id < COUNT; tick.id++) file.append(tick);
            file.commit();
        }
        try (RecordFile<Tick> file = RecordFile.open(path, Tick.CODEC); FileChannel channel = FileChannel.open(path)) {
            ByHand byHand = new ByHand(channel);
            compare("get", INDEXES.length, () -> {
                long sum = 0;
                for (long index : INDEXES) sum += keep(file.get(index));
                return sum;
            }, () -> {
                long sum = 0;
                for (long index : INDEXES) sum += keep(byHand.get(index));
                return sum;
            });
            compare("scan", COUNT, () -> {
                long sum = 0;
                for (Tick tick : file) sum += keep(tick);
                return sum;
            }, byHand::scan);
        }
    }

    static long keep(Tick tick) {
        KEPT[(int) tick.id % KEPT.length] = tick;
        return tick.id;
    }

    static void compare(String side, int count, Pass generated, Pass baseline) throws IOException {
        List<Double> generatedTimes = new ArrayList<>();
        List<Double> baselineTimes = new ArrayList<>();
        for (long end = System.nanoTime() + 2_500_000_000L; System.nanoTime() < end; ) {
            long start = System.nanoTime();
            long sum = generated.run();
            long middle = System.nanoTime();
            if (baseline.run() != sum) throw new AssertionError(side + ": the records differ");
            baselineTimes.add((double) (System.nanoTime() - middle) / count);
            generatedTimes.add((double) (middle - start) / count);
        }
        System.out.println("Tick " + side + " " + Bench.median(generatedTimes) + " " + Bench.median(baselineTimes));
    }

    /** Reads the same file with the same checksums, and knows that it is plain and has no journal. */
    static final class ByHand {
        final FileChannel channel;
        final long dataOffset;
        final CRC32 crc = new CRC32();
        final ByteBuffer prefix = allocate(16);
        final ByteBuffer one = allocate(STRIDE);
        final ByteBuffer many = allocate(65536 / STRIDE * STRIDE);

        ByHand(FileChannel channel) throws IOException {
            this.channel = channel;
            ByteBuffer header = allocate(128);
            channel.read(header, 0);
            dataOffset = header.getLong(32);
            prefix.putLong(0, header.getLong(56));
        }

        static ByteBuffer allocate(int size) {
            return ByteBuffer.allocate(size).order(ByteOrder.LITTLE_ENDIAN);
        }

        Tick get(long index) throws IOException {
            if (channel.read(one.clear(), dataOffset + index * STRIDE) != STRIDE) throw new IOException("cut off");
            return decode(one, 0, index);
        }

        long scan() throws IOException {
            long sum = 0;
            for (long index = 0; index < COUNT; ) {
                int size = channel.read(many.clear(), dataOffset + index * STRIDE);
                if (size < STRIDE) throw new IOException("cut off");
                for (int at = 0; at + STRIDE <= size; at += STRIDE) sum += keep(decode(many, at, index++));
            }
            return sum;
        }

        Tick decode(ByteBuffer slots, int at, long index) throws IOException {
            crc.reset();
            crc.update(prefix.putLong(8, index).array());
            crc.update(slots.array(), at, Tick.SIZE);
            int checksum = (int) crc.getValue();
            if (slots.getInt(at + Tick.SIZE) != (checksum == 0 ? -1 : checksum)) throw new IOException("damaged");
            return Bench.readTick(slots.position(at));
        }
    }
}
