package fixrec;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.HexFormat;

/** One copy of a file's header, with its directory in format 2. It never changes. */
final class Header {
    static final int PAGE = 4096;
    static final int SIZE = 128;
    /** A slot's reference to its tail: the position, the size and the checksum. */
    static final int REFERENCE_SIZE = 16;
    /** No position in a file, and no count, is as large as this. */
    static final long LIMIT = 1L << 53;

    private static final byte[] MAGIC = {(byte) 0x89, 'F', 'I', 'X', 'R', 'E', 'C', '\n'};
    private static final int CHECKSUMS = 1;
    private static final int PACKED = 2;
    private static final int EXTENDED_TYPES = 4;
    private static final int TAILS = 8;
    private static final int MAX_LAYOUT_SIZE = 64 << 20;
    private static final int MAX_ALIGNMENT = 16;

    private static final int FORMAT_AT = 8;
    private static final int FLAGS_AT = 12;
    private static final int SEQUENCE_AT = 16;
    private static final int COUNT_AT = 24;
    private static final int DATA_OFFSET_AT = 32;
    private static final int RECORD_SIZE_AT = 40;
    private static final int STRIDE_AT = 44;
    private static final int LAYOUT_SIZE_AT = 48;
    private static final int LAYOUT_CHECKSUM_AT = 52;
    private static final int FINGERPRINT_AT = 56;
    private static final int JOURNAL_COUNT_AT = 64;
    private static final int JOURNAL_CHECKSUM_AT = 72;
    private static final int BLOCK_RECORDS_AT = 76;
    private static final int COMPRESSION_AT = 80;
    private static final int WORD_SIZE_AT = 81;
    private static final int PACKED_SIZE_AT = 88;
    private static final int DIRECTORY_SIZE_AT = 96;
    private static final int DIRECTORY_CHECKSUM_AT = 100;
    private static final int CHECKSUM_AT = 124;

    final int format;
    final long sequence;
    final long count;
    final long dataOffset;
    final int recordSize;
    final int stride;
    final int layoutSize;
    final int layoutChecksum;
    final long journalCount;
    final int journalChecksum;
    final int blockRecords;
    final int compression;
    final int wordSize;
    final long packedSize;
    final boolean hasChecksums;
    final boolean isPacked;
    final boolean hasTails;
    /** The bytes of a slot that come before its checksum. */
    final int contentSize;

    private final ByteBuffer page;

    private Header(ByteBuffer page) {
        this.page = page;
        format = page.getInt(FORMAT_AT);
        sequence = page.getLong(SEQUENCE_AT);
        count = page.getLong(COUNT_AT);
        dataOffset = page.getLong(DATA_OFFSET_AT);
        recordSize = page.getInt(RECORD_SIZE_AT);
        stride = page.getInt(STRIDE_AT);
        layoutSize = page.getInt(LAYOUT_SIZE_AT);
        layoutChecksum = page.getInt(LAYOUT_CHECKSUM_AT);
        journalCount = page.getLong(JOURNAL_COUNT_AT);
        journalChecksum = page.getInt(JOURNAL_CHECKSUM_AT);
        blockRecords = page.getInt(BLOCK_RECORDS_AT);
        compression = Byte.toUnsignedInt(page.get(COMPRESSION_AT));
        wordSize = Byte.toUnsignedInt(page.get(WORD_SIZE_AT));
        packedSize = page.getLong(PACKED_SIZE_AT);
        int flags = page.getInt(FLAGS_AT);
        hasChecksums = (flags & CHECKSUMS) != 0;
        isPacked = (flags & PACKED) != 0;
        hasTails = (flags & TAILS) != 0;
        contentSize = recordSize + (hasTails ? REFERENCE_SIZE : 0);
    }

    /** Gives a little-endian buffer on the heap, which is what all of this package works on. */
    static ByteBuffer allocate(int size) {
        return ByteBuffer.allocate(size).order(ByteOrder.LITTLE_ENDIAN);
    }

    /** Gives the header of a new file of format 1, with checksums. */
    static Header first(RecordType<?> type, byte[] layout) {
        int size = type.today().size();
        return sealed(allocate(SIZE)
                .put(0, MAGIC)
                .putInt(FORMAT_AT, 1)
                .putInt(FLAGS_AT, CHECKSUMS | (type.writing().isExtended() ? EXTENDED_TYPES : 0))
                .putLong(DATA_OFFSET_AT, 2 * PAGE + 2 * roundUp(layout.length, PAGE))
                .putInt(RECORD_SIZE_AT, size)
                .putInt(STRIDE_AT, (int) roundUp(size + Integer.BYTES, type.writing().alignment()))
                .putInt(LAYOUT_SIZE_AT, layout.length)
                .putInt(LAYOUT_CHECKSUM_AT, Checksum.plain(layout, 0, layout.length))
                .put(FINGERPRINT_AT, HexFormat.of().parseHex(type.today().fingerprint())));
    }

    /** Gives the header that follows this one in format 1. */
    Header next(long newCount, long newJournalCount, int newJournalChecksum) {
        return sealed(allocate(SIZE)
                .put(bytes())
                .putLong(SEQUENCE_AT, sequence + 1)
                .putLong(COUNT_AT, newCount)
                .putLong(JOURNAL_COUNT_AT, newJournalCount)
                .putInt(JOURNAL_CHECKSUM_AT, newJournalChecksum));
    }

    private static Header sealed(ByteBuffer page) {
        return new Header(page.putInt(CHECKSUM_AT, Checksum.plain(page.array(), 0, CHECKSUM_AT)));
    }

    /** Gives the newest sound header, once its numbers are known to be within their limits. */
    static Header read(Descriptor file) throws IOException {
        Header[] copies = readCopies(file);
        Header newest = null;
        int soundCount = 0;
        for (Header copy : copies) {
            if (copy == null) continue;
            soundCount++;
            if (newest == null || Long.compareUnsigned(copy.sequence, newest.sequence) > 0) newest = copy;
        }
        if (newest == null) throw file.corrupt(whyNoHeader(file));
        newest.check(file);
        if (newest.format == 2 && soundCount == 1 && !newest.isPacked) {
            throw file.corrupt("three of the four copies of the header are damaged or cut off");
        }
        return newest;
    }

    /** Gives the two or four copies, with null for one that is damaged. */
    static Header[] readCopies(Descriptor file) throws IOException {
        byte[] previous = null;
        while (true) {
            ByteBuffer pages = allocate(4 * PAGE);
            file.read(pages, 0);
            Header[] copies = new Header[4];
            Arrays.setAll(copies, i -> parse(allocate(PAGE).put(0, pages, i * PAGE, PAGE)));
            boolean isFormat1 = Arrays.stream(copies, 0, 2).anyMatch(copy -> copy != null && copy.format == 1);
            if (isFormat1) copies = Arrays.copyOf(copies, 2);
            // A copy that is being written looks damaged, but does not stay the same.
            byte[] seen = Arrays.copyOf(pages.array(), copies.length * PAGE);
            if (!Arrays.asList(copies).contains(null) || Arrays.equals(seen, previous)) return copies;
            previous = seen;
        }
    }

    private static Header parse(ByteBuffer page) {
        if (!hasMagic(page, 0) || page.getInt(CHECKSUM_AT) != Checksum.plain(page.array(), 0, CHECKSUM_AT)) return null;
        if (page.getInt(FORMAT_AT) == 2) {
            int size = page.getInt(DIRECTORY_SIZE_AT);
            if (size < 0 || size > PAGE - SIZE) return null;
            if (page.getInt(DIRECTORY_CHECKSUM_AT) != Checksum.plain(page.array(), SIZE, size)) return null;
        }
        return new Header(page);
    }

    private static boolean hasMagic(ByteBuffer bytes, int at) {
        return Arrays.equals(bytes.array(), at, at + MAGIC.length, MAGIC, 0, MAGIC.length);
    }

    private static String whyNoHeader(Descriptor file) throws IOException {
        ByteBuffer pages = allocate(2 * PAGE);
        file.read(pages, 0);
        if (pages.position() == 0) return "the file is empty";
        if (!hasMagic(pages, 0) && !hasMagic(pages, PAGE)) return "not a fixrec record file";
        return pages.position() < SIZE ? "the file is cut off in its header" : "every copy of the header is damaged";
    }

    private void check(Descriptor file) throws IOException {
        if (format != 1 && format != 2) {
            throw file.incompatible("unknown format version " + Integer.toUnsignedString(format));
        }
        int unknown = page.getInt(FLAGS_AT) & ~(CHECKSUMS | PACKED | EXTENDED_TYPES | (format == 2 ? TAILS : 0));
        if (unknown != 0) throw file.incompatible("unknown flags 0x" + Integer.toHexString(unknown));
        require(file, "sequence", sequence >= 0 && sequence < LIMIT / 2);
        require(file, "layoutSize", layoutSize > 0 && layoutSize <= MAX_LAYOUT_SIZE);
        require(file, "dataOffset", dataOffset >= layoutPosition(2) && dataOffset < LIMIT && dataOffset % PAGE == 0);
        require(file, "stride", recordSize >= 0 && contentSize >= 0 && stride > 0 && fitsContent());
        require(file, "count", count >= 0 && count < (LIMIT - dataOffset) / stride);
        require(file, "journalCount", journalCount >= 0 && journalCount <= (isPacked ? 0 : count));
        require(file, "flags", !(isPacked && hasChecksums));
    }

    private boolean fitsContent() {
        if (!hasChecksums) return stride == contentSize;
        for (int alignment = 1; alignment <= MAX_ALIGNMENT; alignment *= 2) {
            if (stride == roundUp((long) contentSize + Integer.BYTES, alignment)) return true;
        }
        return false;
    }

    static void require(Descriptor file, String field, boolean isValid) throws IOException {
        if (!isValid) throw file.corrupt("the header has an impossible " + field);
    }

    static void requireSize(Descriptor file, long size) throws IOException {
        long found = file.size();
        if (found < size) throw file.corrupt("the file is cut off: it has " + found + " of " + size + " bytes");
    }

    private static long roundUp(long size, int unit) {
        return (size + unit - 1) / unit * unit;
    }

    /** Gives the position of the layout's copy 0 or 1. */
    long layoutPosition(int copy) {
        return (format == 1 ? 2 : 4) * PAGE + copy * roundUp(layoutSize, PAGE);
    }

    /** Gives the position of a slot in format 1. */
    long slotPosition(long index) {
        return dataOffset + index * stride;
    }

    byte[] fingerprintBytes() {
        return Arrays.copyOfRange(page.array(), FINGERPRINT_AT, FINGERPRINT_AT + Long.BYTES);
    }

    String fingerprint() {
        return HexFormat.of().formatHex(fingerprintBytes());
    }

    /** Gives the header without a directory. */
    ByteBuffer bytes() {
        return page.slice(0, SIZE);
    }

    ByteBuffer directory() {
        return page.slice(SIZE, page.getInt(DIRECTORY_SIZE_AT)).order(ByteOrder.LITTLE_ENDIAN);
    }
}
