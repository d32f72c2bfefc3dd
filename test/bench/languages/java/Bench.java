import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Prints "record side generated baseline" in nanoseconds, the median of several rounds. */
public class Bench {
    static final int COUNT = 1024;
    static final Sample[] SAMPLES = new Sample[COUNT];
    static final Tick[] TICKS = new Tick[COUNT];
    static final Sample[] SAMPLES_READ = new Sample[COUNT];
    static final Tick[] TICKS_READ = new Tick[COUNT];

    interface Pass {
        void run(ByteBuffer buffer);
    }

    public static void main(String[] arguments) {
        for (int i = 0; i < COUNT; i++) {
            Sample sample = SAMPLES[i] = new Sample();
            sample.field1 = i;
            sample.field2 = -i * 0x1234567890L;
            sample.field3 = Long.MAX_VALUE - i;
            Tick tick = TICKS[i] = new Tick();
            tick.id = 4_000_000_000L + i;
            tick.time = i * 1.5;
            tick.price = i / 7.0;
            tick.quantity = -i;
            tick.side = i & 255;
            tick.last = i % 3 == 0;
            tick.venue = i * 60;
            tick.ratio = i / 3f;
        }
        compare("Sample", SAMPLES, SAMPLES_READ,
                b -> { for (Sample value : SAMPLES) Sample.serialize(b, value); },
                b -> { for (Sample value : SAMPLES) writeSample(b, value); },
                b -> { for (int i = 0; i < COUNT; i++) SAMPLES_READ[i] = Sample.deserialize(b); },
                b -> { for (int i = 0; i < COUNT; i++) SAMPLES_READ[i] = readSample(b); });
        compare("Tick", TICKS, TICKS_READ,
                b -> { for (Tick value : TICKS) Tick.serialize(b, value); },
                b -> { for (Tick value : TICKS) writeTick(b, value); },
                b -> { for (int i = 0; i < COUNT; i++) TICKS_READ[i] = Tick.deserialize(b); },
                b -> { for (int i = 0; i < COUNT; i++) TICKS_READ[i] = readTick(b); });
    }

    static void compare(String name, Object[] values, Object[] results, Pass write, Pass writeByHand, Pass read, Pass readByHand) {
        ByteBuffer ours = ByteBuffer.allocate(COUNT * Tick.SIZE);
        ByteBuffer theirs = ByteBuffer.allocate(COUNT * Tick.SIZE).order(ByteOrder.LITTLE_ENDIAN);
        time(name + " write", write, ours, writeByHand, theirs);
        if (!ours.clear().equals(theirs.clear())) throw new AssertionError(name + ": the bytes differ");
        time(name + " read", read, ours, readByHand, theirs);
        for (Pass pass : new Pass[] {read, readByHand}) {
            Arrays.fill(results, null);
            pass.run(theirs.clear());
            if (!Arrays.equals(values, results)) throw new AssertionError(name + ": the values differ");
        }
    }

    static void time(String label, Pass generated, ByteBuffer ours, Pass baseline, ByteBuffer theirs) {
        List<Double> generatedTimes = new ArrayList<>();
        List<Double> baselineTimes = new ArrayList<>();
        for (long end = System.nanoTime() + 1_200_000_000L; System.nanoTime() < end; ) {
            generatedTimes.add(round(generated, ours));
            baselineTimes.add(round(baseline, theirs));
        }
        System.out.println(label + " " + median(generatedTimes) + " " + median(baselineTimes));
    }

    static double median(List<Double> times) {
        times.sort(null);
        return times.get(times.size() / 2);
    }

    static double round(Pass pass, ByteBuffer buffer) {
        long start = System.nanoTime();
        for (int i = 0; i < 50; i++) pass.run(buffer.clear());
        return (System.nanoTime() - start) / (50.0 * COUNT);
    }

    static void require(boolean condition, String what) {
        if (!condition) throw new IllegalArgumentException(what);
    }

    static void writeSample(ByteBuffer buffer, Sample value) {
        require(buffer.remaining() >= 24, "room");
        buffer.putLong(value.field1).putLong(value.field2).putLong(value.field3);
    }

    static Sample readSample(ByteBuffer buffer) {
        require(buffer.remaining() >= 24, "room");
        Sample value = new Sample();
        value.field1 = buffer.getLong();
        value.field2 = buffer.getLong();
        value.field3 = buffer.getLong();
        return value;
    }

    static void writeTick(ByteBuffer buffer, Tick value) {
        require(buffer.remaining() >= 32, "room");
        require(value.id >>> 32 == 0, "id");
        require(value.side >>> 8 == 0, "side");
        require(value.venue >>> 16 == 0, "venue");
        buffer.putInt((int) value.id).putDouble(value.time).putDouble(value.price).putInt(value.quantity);
        buffer.put((byte) value.side).put((byte) (value.last ? 1 : 0));
        buffer.putShort((short) value.venue).putFloat(value.ratio);
    }

    static Tick readTick(ByteBuffer buffer) {
        require(buffer.remaining() >= 32, "room");
        Tick value = new Tick();
        value.id = buffer.getInt() & 0xffffffffL;
        value.time = buffer.getDouble();
        value.price = buffer.getDouble();
        value.quantity = buffer.getInt();
        value.side = buffer.get() & 0xff;
        value.last = buffer.get() != 0;
        value.venue = buffer.getShort() & 0xffff;
        value.ratio = buffer.getFloat();
        return value;
    }
}
