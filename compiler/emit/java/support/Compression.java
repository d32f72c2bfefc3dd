package fixrec;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.zip.DataFormatException;
import java.util.zip.Inflater;

/** Unpacks the blocks of a packed file. */
final class Compression {
    private static final int ZEROS = 1;
    private static final int DEFLATE = 2;

    private Compression() {}

    static void check(Descriptor file, Header header) throws IOException {
        if (header.compression > DEFLATE) throw file.incompatible("unknown compression " + header.compression);
        boolean isWordSize = Integer.bitCount(header.wordSize) == 1 && header.wordSize <= Long.BYTES;
        Header.require(file, "wordSize", header.compression != ZEROS || isWordSize);
    }

    /** Gives the exactly {@code size} bytes that a shorter block stands for. */
    static byte[] unpack(Header header, ByteBuffer stored, int size) throws DataFormatException {
        return switch (header.compression) {
            case ZEROS -> restoreZeros(stored, header.wordSize, size);
            case DEFLATE -> inflate(stored, size);
            default -> throw wrongSize();
        };
    }

    private static byte[] restoreZeros(ByteBuffer stored, int wordSize, int size) throws DataFormatException {
        byte[] block = new byte[size];
        if (!stored.hasRemaining()) return block;
        int words = size / wordSize;
        int groups = (words + Integer.SIZE - 1) / Integer.SIZE;
        int topSize = (groups + Integer.SIZE - 1) / Integer.SIZE * Integer.BYTES;
        if (topSize > stored.limit()) throw wrongSize();
        int groupAt = topSize;
        int wordAt = topSize;
        for (int at = 0; at < topSize; at += Integer.BYTES) {
            wordAt += Integer.bitCount(stored.getInt(at)) * Integer.BYTES;
        }
        if (wordAt > stored.limit()) throw wrongSize();

        for (int group = 0; group < topSize * Byte.SIZE; group++) {
            if ((stored.get(group / Byte.SIZE) >> group % Byte.SIZE & 1) == 0) continue;
            for (int bits = stored.getInt(groupAt); bits != 0; bits &= bits - 1) {
                int word = group * Integer.SIZE + Integer.numberOfTrailingZeros(bits);
                if (word >= words || wordAt + wordSize > stored.limit()) throw wrongSize();
                System.arraycopy(stored.array(), wordAt, block, word * wordSize, wordSize);
                wordAt += wordSize;
            }
            groupAt += Integer.BYTES;
        }
        int rest = size % wordSize;
        if (wordAt + rest != stored.limit()) throw wrongSize();
        stored.get(wordAt, block, size - rest, rest);
        return block;
    }

    private static byte[] inflate(ByteBuffer stored, int size) throws DataFormatException {
        Inflater inflater = new Inflater(true);
        try {
            inflater.setInput(stored);
            byte[] block = new byte[size];
            // The second call gets past the stream's end, and finds any byte too many.
            boolean isExact = inflater.inflate(block) == size && inflater.inflate(new byte[1]) == 0;
            if (!isExact || !inflater.finished() || inflater.getRemaining() > 0) throw wrongSize();
            return block;
        } finally {
            inflater.end();
        }
    }

    private static DataFormatException wrongSize() {
        return new DataFormatException("it does not have the stated size");
    }
}
