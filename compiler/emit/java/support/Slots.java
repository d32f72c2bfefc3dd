package fixrec;

import java.io.IOException;
import java.nio.ByteBuffer;

/** Gives the stored bytes of records. Checking a slot's or a tail's own checksum is left to the caller. */
interface Slots {
    Header header();

    /** Gives the number of records. */
    long count();

    /**
     * Puts the slot {@code first} at the start of a cleared buffer, and maybe those after it, and
     * flips the buffer. Its capacity is a multiple of the stride.
     */
    void read(long first, ByteBuffer into) throws IOException;

    /** What one commit holds, which may include tails. */
    interface Committed extends Slots {
        /** Tells whether a tail can lie at a position. */
        boolean holdsTail(long position, int size) throws IOException;

        /** Fills the rest of the buffer with the tail of the record {@code index}. */
        void readTail(long index, long position, ByteBuffer into) throws IOException;
    }

    /** Reads the newest commit of a file whose type is known to fit its header. */
    static Committed newest(Descriptor file) throws IOException {
        while (true) {
            Header header = Header.read(file);
            if (header.isPacked) return new PackedSlots(file, header);
            // A writer may have finished the commit meanwhile, and cut off or overwritten its journal.
            try {
                Committed slots = new PlainSlots(file, header);
                if (header.journalCount == 0 || isNewest(file, header)) return slots;
            } catch (RecordFileException e) {
                if (isNewest(file, header)) throw e;
            }
        }
    }

    static boolean isNewest(Descriptor file, Header header) throws IOException {
        return Header.read(file).sequence == header.sequence;
    }
}
