package fixrec;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.zip.CRC32;

/** The checksums of one file's slots or blocks. An instance is for one thread at a time. */
final class Checksum {
    private final CRC32 crc = new CRC32();
    private final ByteBuffer prefix = ByteBuffer.allocate(2 * Long.BYTES).order(ByteOrder.LITTLE_ENDIAN);

    Checksum(Header header) {
        prefix.put(0, header.fingerprintBytes());
    }

    /** Gives the CRC-32 of some bytes alone. */
    static int plain(byte[] bytes, int at, int size) {
        CRC32 crc = new CRC32();
        crc.update(bytes, at, size);
        return (int) crc.getValue();
    }

    /** Gives the checksum of the slot or the block that has this number. It is never 0. */
    int of(long number, byte[] bytes, int at, int size) {
        crc.reset();
        crc.update(prefix.putLong(Long.BYTES, number).array(), 0, 2 * Long.BYTES);
        crc.update(bytes, at, size);
        int value = (int) crc.getValue();
        return value == 0 ? -1 : value;
    }
}
